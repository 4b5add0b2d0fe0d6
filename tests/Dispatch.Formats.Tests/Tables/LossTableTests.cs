using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using static Dispatch.Formats.Tests.Imports;

namespace Dispatch.Formats.Tests.Tables;

public class LossTableTests
{
    private const string Square = "0.0017,-0.0002\n-0.0002,0.0031\n";

    private static readonly Losses Expected = new() { BaseMva = 100, B = [[0.0017, -0.0002], [-0.0002, 0.0031]] };

    [Theory]
    [InlineData($"{Square}baseMva,100\n")]
    [InlineData($"Base (MVA),100\nRevision,3\n\n{Square}")]
    [InlineData("Coefficients, on a 100 MVA base\n0,0017;-0,0002\n−0,0002;3,1E-03\n")]
    [InlineData($"B matrix 100 MVA base\n{Square}")]
    [InlineData(",Süd,G2\nSüd,0.0017,-0.0002\nG2,-0.0002,0.0031\nbaseMva,100,\nTotal,0.0015,0.0029\n")]
    [InlineData("B,G2,Süd,Remarks\nSüd,-0.0002,0.0017,checked\nG2,0.0031,-0.0002,checked\nbaseMva,100,,checked\n")]
    [InlineData("G2,Süd\n0.0031,-0.0002\n-0.0002,0.0017\nbaseMva,100\n")]
    [InlineData("G2,0.0031,-0.0002\nSüd,-0.0002,0.0017\nbaseMva,100\n")]
    [InlineData(",1,2\n1,0.0017,-0.0002\n2,-0.0002,0.0031\nbaseMva,100\n")]
    [InlineData(",0,1\n0,0.0017,-0.0002\n1,-0.0002,0.0031\nbaseMva,100\n")]
    public void A_matrix_is_read_with_or_without_labels_and_in_their_order(string text) =>
        AssertSame(Expected, With(text).Valid().System.Losses);

    [Theory]
    [InlineData($"{Square}B0,-0.0004,0.0001\nB00,0.056\nbaseMva,100\n")]
    [InlineData($"baseMva\n100\nB\n{Square}B0\n-0.0004\n0.0001\nB00\n0.056\n")]
    [InlineData(",G2,Süd\nG2,0.0031,-0.0002\nSüd,-0.0002,0.0017\nb0,0.0001,-0.0004\nb00,0.056,\nbaseMva,100,\n")]
    public void The_linear_and_constant_terms_go_by_their_labels(string text) =>
        AssertSame(Expected with { B0 = [-0.0004, 0.0001], B00 = 0.056 }, With(text).Valid().System.Losses);

    [Fact]
    public void A_constant_term_in_MW_is_put_on_the_base()
    {
        var parsed = With("B =,0.0017,-0.0002\n,-0.0002,0.0031\nB00 (MW),5\nbaseMva,100\n");

        AssertSame(Expected with { B00 = 0.05 }, parsed.Valid().System.Losses);
        Assert.Empty(parsed.Warnings);
    }

    [Fact]
    public void The_base_is_never_guessed()
    {
        With(Square).AssertRefused("m.csv, cell A1", "option lossBaseMva");
        AssertSame(Expected, With(Square, baseMva: 100).Valid().System.Losses);
        Assert.Equal(1, With($"Values per MW\n{Square}").Valid().System.Losses?.BaseMva);
        With($"{Square}baseMva,1\n", baseMva: 100).AssertRefused("m.csv, cell A3", "more than one base");
        With($"Values per MW\n{Square}baseMva,100\n").AssertRefused("m.csv, cell A4", "more than one base");
    }

    [Theory]
    [InlineData($"{Square}0.0001,0.0002\n", "cell A3", "needs its label")]
    [InlineData("0.0017,-0.0002\n,0.0031\n", "cell B2", "has 1 numbers, and needs 2")]
    [InlineData(",Süd,G2\nSüd,0.0017,\nG2,-0.0002,0.0031\n", "cell C2", "is empty")]
    [InlineData("#REF!,-0.0002\n-0.0002,0.0031\n", "cell A1", "not a number")]
    [InlineData($"{Square}b0,0.0001\n", "cell A3", "b0 has 1 numbers")]
    [InlineData($"{Square}b00,none\n", "cell B3", "not a number")]
    [InlineData(",Süd,G2,b0\nSüd,0.0017,-0.0002,0.1\nG2,-0.0002,0.0031,0.2\n", "cell D1", "must be a row")]
    [InlineData("Süd,0.0017,-0.0002\nG22,-0.0002,0.0031\n", "cell A2", "no label 'G2'")]
    [InlineData("B × 10⁻⁴\n17,-2\n-2,31\n", "cell A1", "scaled")]
    [InlineData("B in %\n0.17,-0.02\n-0.02,0.31\n", "cell A1", "scaled")]
    [InlineData($"{Square}B0 (x 1e-3),-0.4,0.1\n", "cell A3", "scaled")]
    public void A_fault_names_its_cell(string text, string cell, string words) =>
        With(text, baseMva: 100, name: "losses.csv").AssertRefused($"losses.csv, {cell}", words);

    [Fact]
    public void An_asymmetric_matrix_is_kept_as_given_and_warned_of_by_cell()
    {
        var parsed = With("0.0017,0.0002\n-0.0002,0.0031\n", baseMva: 100);

        parsed.AssertWarned("asymmetricLosses", "m.csv, cell B1", "not symmetric");
        Assert.Equal(0.0002, parsed.Valid().System.Losses?.B[0][1]);
    }

    private static Parsed<ImportedSystem> With(string matrix, double? baseMva = null, string name = "m.csv") =>
        SystemImporter.Import([File(matrix, name), File(UnitTableTests.Plain, "units.csv")], new() { LossBaseMva = baseMva });
}

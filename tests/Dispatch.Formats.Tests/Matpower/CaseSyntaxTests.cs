using System.Text;
using Dispatch.Core.Model;
using Dispatch.TestSupport;
using static Dispatch.Formats.Tests.Imports;
using static Dispatch.Formats.Tests.Matpower.CaseText;

namespace Dispatch.Formats.Tests.Matpower;

public class CaseSyntaxTests
{
    private static readonly string Plain = new CaseText().ToString();

    public static TheoryData<string, string, int, string> Damage => new()
    {
        { "7 1 90 30", "7 1 9O 30", 6, "number" },
        { "7 1 90 30", "7 1 30", 6, "12 numbers" },
        { "7 1 90 30", "10 1 90 30 0 19 1 1 0 345 1 1.1 0.9; 7 1 90 30", 6, "Bus 10 is listed twice" },
        { "7 1 90 30", "7 1 NaN 30", 6, "finite" },
        { "7 1 90 30", "7 5 90 30 0 19 1 1 0 345 1 1.1 0.9; 8 1 90 30", 6, "type 5" },
        { "10 72 27", "11 72 27", 9, "bus 11" },
        { "250 10 ;", "250 300;", 9, "above maxMw" },
        { "0.03 0.04", "0.03 0", BranchLine, "L1, from bus 10 to bus 7, has zero reactance" },
        { "2 0 0 3 0.11", "2 0 0 4 1 0.11", CostLine, "degree 3" },
        { "2 0 0 3 0.11", "2 0 0 4 0.11", CostLine, "count of 4" },
        { "2 0 0 3 0.11 5 150", "1 0 0 2 50 0 40 9", CostLine, "rising MW" },
        { "150;\n];", "150;", CostLine + 1, "cut short" },
        { "0.9;\n];", "0.9;", 7, "closed with ']'" },
        { "'2'", "'1'", 2, "version 2" },
    };

    [Theory]
    [InlineData("7 1 90 30", "7, 1, 90, 30,")]
    [InlineData("7 1 90 30", "7 1 ... the demand follows\n 90 30")]
    [InlineData("7 1 90 30", "7\t1\t270/3\t30")]
    [InlineData("7 1 90 30", "7 1 100 - 10 30")]
    [InlineData("7 1 90 30", "7 1 +9.0E+01 -Inf")]
    [InlineData("7 1 90 30", "7 1 sqrt(8100) 30")]
    [InlineData("0.9;", "0.9 % it's a [comment];")]
    [InlineData("mpc.gen = [", "%{\nmpc.baseMVA = 1;\n%}\nmpc.gen = [")]
    [InlineData("mpc.gen = [", "mpc.bus_name = {\n'it''s }; 50%';\n'B';\n};\nmpc.gen = [")]
    [InlineData("mpc.gen = [", "fixed = 0;\nif fixed\n k = find(mpc.bus(:, 3));\n mpc.bus(k, 3) = 0;\nend\nmpc.gen = [")]
    [InlineData("mpc.gen = [", "mpc.bus_name = {'A', 'B'}';\nmpc.gen = [")]
    [InlineData("mpc", "s")]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    public void Other_ways_to_write_a_case_give_the_same_system(string plain, string other) =>
        AssertSame(Import(Plain).Valid(), Import(Plain.Replace(plain, other, StringComparison.Ordinal)).Valid());

    [Fact]
    public void Comments_may_be_in_any_encoding()
    {
        var text = $"% Réseau de Liège\n{Plain}";

        foreach (var bytes in new[] { Encoding.Latin1.GetBytes(text), [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)] })
        {
            AssertSame(Import(Plain).Valid(), Import(new ImportFile(null, MediaTypes.Matpower, bytes)).Valid());
        }
    }

    [Fact]
    public void A_case_that_rescales_its_matrices_is_read_as_rescaled()
    {
        const string Rescaling = """
            [PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
                VA, BASE_KV] = idx_bus;
            [F_BUS, T_BUS, BR_R, BR_X] = idx_brch;
            volts = mpc.bus(1, BASE_KV) * 1e3;
            mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (volts^2 / (mpc.baseMVA * 1e6));
            mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
            """;

        var network = Import($"{new CaseText { After = Rescaling }}").Valid().System.Network;

        // The base impedance is 345² / 100 = 1190.25 ohms.
        Assert.Equal(0.09, network?.Buses[1].DemandMw);
        Assert.Equal(0.04 / 1190.25, network?.Lines[0].Reactance ?? 0, 1e-18);
    }

    [Theory]
    [InlineData("mpc = scale_load(2, mpc);")]
    [InlineData("for k = 1:2, mpc.bus(k, 3) = 0; end")]
    [InlineData("mpc.bus(mpc.bus(:, 3) > 0, 3) = 1;")]
    [InlineData("mpc.gen(1, :) = [];")]
    [InlineData("mpc.bus = mpc.bus';")]
    [InlineData("mpc.k = 2; mpc.k = [3]; mpc.baseMVA = mpc.k;")]
    [InlineData("disp('done');")]
    [InlineData("mpc.bus(3, 3) = 1;")]
    public void A_statement_that_is_not_understood_is_refused_by_its_line(string statement) =>
        Assert.Equal($"line {NextLine}", Assert.Single(Import($"{new CaseText { After = statement }}").Faults).Pointer);

    [Theory]
    [MemberData(nameof(Damage))]
    public void Damage_is_named_by_its_line(string sound, string damaged, int line, string words) =>
        Assert.Contains(
            Import(File(Plain.Replace(sound, damaged, StringComparison.Ordinal), "grid.m")).Faults,
            fault => fault.Pointer == $"grid.m, line {line}" && fault.Detail.Contains(words, StringComparison.Ordinal));

    [Fact]
    public void A_binary_case_is_refused_with_the_way_out() =>
        Import(new ImportFile("grid.mat", null, (byte[])[.. "MATLAB 5.0 MAT-file"u8, .. new byte[200]]))
            .AssertRefused("grid.mat", "savecase");

    [Fact]
    public void A_file_cannot_take_unbounded_work_or_depth()
    {
        var copies = string.Concat(Enumerable.Repeat("b = a(r, r);\n", 20));
        var ones = string.Join(' ', Enumerable.Repeat(1, 5000));

        Assert.Equal(FaultKind.TooLarge, Import($"{Plain}a = 1; r = [{ones}];\n{copies}").Kind);
        Import($"{Plain}a = {new string('(', 100_000)}").AssertRefused($"line {NextLine}", "nested");
    }

    /// <summary>The counts are those in PGLib's table of baseline results, and in RTS-GMLC's data files.</summary>
    [Theory]
    [InlineData("pglib-opf/pglib_opf_case5_pjm.m", 5, 6)]
    [InlineData("pglib-opf/pglib_opf_case300_ieee.m", 300, 411)]
    [InlineData("pglib-opf/pglib_opf_case1354_pegase.m", 1354, 1991)]
    [InlineData("rts-gmlc/RTS_GMLC.m", 73, 120)]
    public void Published_cases_are_read_in_full(string name, int buses, int lines)
    {
        var path = Repository.SharedData(name);
        Assert.SkipWhen(path is null, ThirdParty.Absent);

        var network = Import(new ImportFile(name, null, System.IO.File.ReadAllBytes(path))).Valid().System.Network;

        Assert.Equal((buses, lines), (network?.Buses.Count, network?.Lines.Count));
    }
}

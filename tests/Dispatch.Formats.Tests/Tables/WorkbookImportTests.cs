using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;
using Dispatch.Core.Model;
using Dispatch.TestSupport;
using static Dispatch.Formats.Tests.Imports;

namespace Dispatch.Formats.Tests.Tables;

/// <summary>The workbooks are written by ClosedXML, which shares none of the importer's code.</summary>
public sealed class WorkbookImportTests : IDisposable
{
    private readonly XLWorkbook workbook = new();
    private readonly IXLWorksheet units;

    public WorkbookImportTests()
    {
        workbook.AddWorksheet("Read me").Cell("A1").Value = "Figures of March";
        units = workbook.AddWorksheet("Plant");
        units.Range("B1:G1").Merge().Value = "Our fleet";
        units.Cell("B3").InsertData(new object[][]
        {
            ["Unit", "Pmin (MW)", "Pmax (MW)", "Quadratic", "Linear", "Constant"],
            ["Süd", 100, 1500, 0.007, 7.5, 240],
            ["G2", "50", 200, 0.0095, 10, 1200],
        });
    }

    [Fact]
    public void Values_are_read_whatever_their_format_shows()
    {
        units.Range("C4:G5").Style.NumberFormat.Format = "#,##0 \"per day\";[Red]-0";
        units.Cell("D4").FormulaA1 = "C4*15";
        units.Cell("B4").CreateRichText().ClearText().AddText("S").SetBold().AddText("üd");
        units.Cell("B6").Value = "Total";
        units.Cell("D6").FormulaA1 = "SUM(D4:D5)";

        var parsed = Import(Save(withValues: true));

        AssertSame(UnitTableTests.Expected, parsed.Valid().System.Units);
        parsed.AssertWarned("unusedSheet", "fleet.xlsx, sheet Read me", "not used");
    }

    [Fact]
    public void Losses_and_demand_are_found_on_sheets_of_any_name()
    {
        workbook.AddWorksheet("Sheet2").Cell("A1").InsertData(new object[][] { [0.0017, 0.0002], [0.0002, 0.0031], ["baseMva", 100] });
        workbook.AddWorksheet("Sheet3").Cell("A1").InsertData(new object[][]
        {
            ["Time", "Load"], [new DateTime(2026, 3, 1, 23, 30, 0), 700], [new DateTime(2026, 3, 2, 0, 0, 0), 750.5],
        });

        var imported = Import(Save()).Valid();

        Assert.Equal([0.0002, 0.0031], imported.System.Losses?.B[1]);
        Assert.Equal([700, 750.5], imported.DemandMw?.Values);
        Assert.Equal(30, imported.IntervalMinutes);
    }

    [Theory]
    [InlineData("[h]", 0, 60)]
    [InlineData("[H]:MM", 23.5, 30)]
    [InlineData("[mm]", 0, 15)]
    [InlineData("HH:MM:SS", 0, 5)]
    [InlineData("DD/MM/YYYY HH:MM", 46419 * 24, 5)]
    [InlineData("yyyymmdd hhmm", 46419 * 24, 5)]
    public void Times_are_known_in_any_format(string format, double firstHour, double minutes)
    {
        var sheet = workbook.AddWorksheet("Demand");
        sheet.Cell("A1").InsertData(Enumerable.Range(0, 3).Select(k => new object[] { (firstHour + (k * minutes / 60)) / 24, 700 + k }));
        sheet.Range("A1:A3").Style.NumberFormat.Format = format;
        sheet.Range("B1:B3").Style.NumberFormat.Format = "0.0 MWh";

        var imported = Import(Save()).Valid();

        Assert.Equal([700, 701, 702], imported.DemandMw?.Values);
        Assert.Equal(minutes, imported.IntervalMinutes);
    }

    [Theory]
    [InlineData("Lines", "Start bus", "End bus", "R", "X")]
    [InlineData("Line losses", "From", "To", "R", "X")]
    [InlineData("Netz", "Von", "Nach", "Widerstand", "Reaktanz")]
    public void A_sheet_of_lines_is_no_B_matrix(string name, string from, string to, string r, string x)
    {
        workbook.AddWorksheet(name).Cell("A1").InsertData(new object[][] { [from, to, r, x], [1, 2, 0.01, 0.2], [1, 3, 0.01, 0.2] });

        var parsed = Import(Save());

        Assert.Null(parsed.Valid().System.Losses);
        Assert.Contains(parsed.Warnings, warning => (warning.Code, warning.Pointer) == ("unusedSheet", $"fleet.xlsx, sheet {name}"));
    }

    [Theory]
    [InlineData("Sheet3", "East", true)]
    [InlineData("Lastgang", "Wert", true)]
    [InlineData("Wind", "MW", false)]
    [InlineData("River", "m3/s", false)]
    [InlineData("Sheet3", "Price", false)]
    public void A_series_among_other_sheets_is_demand_only_if_it_looks_so(string name, string heading, bool isDemand)
    {
        workbook.AddWorksheet(name).Cell("A1").InsertData(new object[][] { ["When", heading], ["00:00", 700], ["00:30", 750] });

        var mapped = SystemImporter.Import([Save()], new() { Columns = [$"{heading}=demandMw (MW)"] });

        Assert.Equal(isDemand, Import(Save()).Valid().DemandMw is not null);
        Assert.Equal([700, 750], mapped.Valid().DemandMw?.Values);
    }

    [Fact]
    public void A_value_merged_over_several_units_holds_for_each()
    {
        units.Cell("H3").Value = "Ramp (MW/h)";
        units.Range("H4:H5").Merge().FirstCell().Value = 60;

        Assert.Equal([60.0, 60], Import(Save()).Valid().System.Units.Select(unit => unit.Ramp?.UpMwPerHour));
    }

    [Fact]
    public void Errors_dates_and_formulas_without_values_are_named_by_sheet_and_cell()
    {
        units.Cell("D4").Value = XLError.DivisionByZero;
        units.Cell("F4").Value = new DateTime(2026, 5, 7);
        units.Cell("G5").FormulaA1 = "G4*5";

        Assert.Collection(
            Import(Save()).Faults,
            fault => AssertAt("D4", "#DIV/0!", fault),
            fault => AssertAt("F4", "the date 2026-05-07", fault),
            fault => AssertAt("G5", "value was not saved", fault));
    }

    [Fact]
    public void Of_two_tables_of_units_one_must_be_hidden_or_the_other_named_so()
    {
        var old = units.CopyTo("Last year");
        old.Cell("D4").Value = 999;

        Import(Save()).AssertRefused("fleet.xlsx, sheet Last year", "Both 'Plant' and 'Last year'");
        AssertSame(UnitTableTests.Expected, Import(Save(() => old.Hide())).Valid().System.Units);
        Assert.Equal(999, Import(Save(() => old.Unhide().Name = "Units")).Valid().System.Units[0].MaxMw);
    }

    [Fact]
    public void The_template_workbook_says_the_same_as_the_template_tables()
    {
        static ImportFile Example(string name) =>
            new(null, null, System.IO.File.ReadAllBytes(Path.Combine(Repository.Root, "examples", name)));

        var parsed = Import(Example("fleet.xlsx"));

        AssertSame(Import(Example("units.csv"), Example("losses.csv"), Example("demand.csv")).Valid(), parsed.Valid());
        Assert.Empty(parsed.Warnings);
    }

    [Fact]
    public void The_unpacked_size_and_the_depth_are_capped()
    {
        var large = Import(WithPart("xl/media/filler.bin", new byte[65 << 20]));
        var nesting = string.Concat(Enumerable.Repeat("<a>", 100_000)) + string.Concat(Enumerable.Repeat("</a>", 100_000));
        var deep = Import(WithPart("xl/sharedStrings.xml", Encoding.UTF8.GetBytes(
            $"<sst xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\">{nesting}</sst>")));

        large.AssertRefused("fleet.xlsx", "unpacks to more than 64 MiB");
        Assert.Equal(FaultKind.TooLarge, large.Kind);
        deep.AssertRefused("fleet.xlsx", "damaged");
    }

    [Fact]
    public void Other_binary_files_are_refused_with_advice()
    {
        var sound = Save();

        Import(sound with { Content = sound.Content[..2000] }).AssertRefused("fleet.xlsx", "cut short");
        Import(new ImportFile("old.xls", null, new byte[] { 0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1 })).AssertRefused("old.xls", "plain xlsx");
    }

    public void Dispose() => workbook.Dispose();

    private static void AssertAt(string cell, string words, Fault fault)
    {
        Assert.Equal($"fleet.xlsx, sheet Plant, cell {cell}", fault.Pointer);
        Assert.Contains(words, fault.Detail, StringComparison.Ordinal);
    }

    private ImportFile Save(Action? change = null, bool withValues = false)
    {
        change?.Invoke();

        // ClosedXML reads the stream that it last saved to when it saves again, so this one stays open.
        var content = new MemoryStream();
        workbook.SaveAs(content, new SaveOptions { EvaluateFormulasBeforeSaving = withValues });
        return new ImportFile("fleet.xlsx", null, content.ToArray());
    }

    private ImportFile WithPart(string name, byte[] part)
    {
        using var content = new MemoryStream();
        content.Write(Save().Content.Span);
        using (var archive = new ZipArchive(content, ZipArchiveMode.Update, leaveOpen: true))
        {
            archive.GetEntry(name)?.Delete();
            using var stream = archive.CreateEntry(name, CompressionLevel.Fastest).Open();
            stream.Write(part);
        }

        return new ImportFile("fleet.xlsx", null, content.ToArray());
    }
}

using Dispatch.TestSupport;
using static Dispatch.Formats.Tests.Imports;
using static Dispatch.Formats.Tests.Tables.Loads;

namespace Dispatch.Formats.Tests.Tables;

public class DemandChoiceTests
{
    [Theory]
    [InlineData("Zeit;Wert\n00:00;980\n00:30;1.090\n")]
    [InlineData("time,demandMw\n00:00,980\n00:30,\"1,090\"\n")]
    [InlineData("2027-02-01 00:00,980\n2027-02-01 00:30,1090\n")]
    [InlineData("Load\n\nWhen,East\n00:00,980\n00:30,1090\nTotal,2070\n")]
    [InlineData("Report,2027-01-31,Revision,3\nWhen,East\n,kW\n00:00,980000\n00:30,1090000\n")]
    [InlineData(",0\n00:00,980\n00:30,1090\n")]
    [InlineData("When,Price,Temperature,East_GW\n00:00,50,4,0.98\n00:30,60,3,1.09\n")]
    [InlineData("When,Netzlast [MWh]\n00:00,490\n00:30,545\n")]
    [InlineData("When,00:00,00:30\nEast,980,1090\n")]
    [InlineData("Date,00:00,00:30,Total\n2027-02-01,980,1090,2070\n")]
    [InlineData("\"When\",\"East | West; all\"\n\"00:00\",\"980\"\n\"00:30\",\"1090\"\n")]
    [InlineData("Time (CET),Area,Total Load [MW] - BZN|XX\n00:00,BZN,980\n00:30,BZN,1090\n")]
    [InlineData("When,Area,East\n00:00,BZN|XX,980\n00:30,BZN|XX,1090\n")]
    [InlineData("When,Hour,East\n00:00,1,980\n00:30,1,1090\nTotal,2,2070\n")]
    [InlineData("When,load,min,max\n00:00,980,900,1000\n00:30,1090,1000,1100\n")]
    [InlineData("C,REPORT,2027/02/02,04:30:00,7\nI,DEMAND_ACTUAL,3,REGIONID,INTERVAL_DATETIME,OPERATIONAL_DEMAND\n"
        + "D,DEMAND_ACTUAL,3,X1,2027/02/01 00:30:00,980\nD,DEMAND_ACTUAL,3,X1,2027/02/01 01:00:00,1090\nC,END OF REPORT,5\n")]
    public void The_one_column_that_can_be_demand_is(string table)
    {
        var imported = Read(table).Valid();

        Assert.Equal([980, 1090], imported.DemandMw?.Values);
        Assert.Equal(30, imported.IntervalMinutes);
    }

    [Theory]
    [InlineData("time,Load forecast,Actual load\n00:00,105,100\n01:00,115,110\n", "Actual load")]
    [InlineData("time,Load (plan),Load (actual)\n00:00,105,100\n01:00,115,110\n", "Load (actual)")]
    [InlineData("time,MW,MW\n00:00,105,100\n01:00,115,110\n", "MW (cell C1)")]
    [InlineData("00:00,105,100\n01:00,115,110\n", "Column 3")]
    [InlineData("time,\"a=b\nc\",d\n00:00,100,1\n01:00,110,1\n", "a=b c")]
    [InlineData("time,Price\n00:00,100\n01:00,110\n", "Price")]
    [InlineData("Foo,Bar\n7,100\n9,110\n", "Bar")]
    [InlineData("Year,Month,Day,Period,1,2\n2027,1,1,1,100,40\n2027,1,1,2,110,40\n", "1")]
    [InlineData("Year,Month,Day,Period,1,2\n2027,1,1,1,60,40\n2027,1,1,2,70,40\n", "The sum")]
    [InlineData("time,North,South,Total\n00:00,60,40,100\n01:00,70,40,110\n", "The sum")]
    [InlineData("hour,area,load\n1,N,1\n2,N,2\n1,S,100\n2,S,110\n", "S")]
    [InlineData("time,Name,load\n00:00,N,60\n00:00,S,40\n01:00,S,40\n01:00,N,70\n", "The sum")]
    [InlineData("time,Kind,load\n00:00,Plan,1\n01:00,Plan,2\n00:00,Actual,100\n01:00,Actual,110\n", "Actual")]
    public void Where_several_could_be_meant_an_answer_settles_it(string table, string label) =>
        Assert.Equal([100, 110], Read(table, new ImportOptions().Answer(Question(table), label)).Valid().DemandMw?.Values);

    [Theory]
    [InlineData("time,2,North\n00:00,60,40\n01:00,70,45\n")]
    [InlineData("time,Bus 2 (kW),north_load,Price\n00:00,60000,40,9\n01:00,70000,45,9\n")]
    [InlineData("time,2,North,Total load\n00:00,60,40,100\n01:00,70,45,115\n")]
    [InlineData("time,bus,load\n00:00,2,60\n00:00,North,40\n01:00,North,45\n01:00,2,70\n")]
    [InlineData("Bus,00:00,01:00\n2,60,70\nNorth,40,45\n")]
    [InlineData("Bus,1,2\n2,60,70\nNorth,40,45\n")]
    [InlineData("Bus 2,North\n60,40\n70,45\n")]
    public void Demand_by_bus_comes_in_columns_or_in_rows(string table)
    {
        var imported = Read(table, system: Grid).Valid();

        Assert.Null(imported.DemandMw);
        AssertSame(new() { ["2"] = [60, 70], ["North"] = [40, 45] }, ByBus(imported));
    }

    [Theory]
    [InlineData("Bus number,PD,QD\n1,30,3\n2,50,5\nTotal,80,8\n")]
    [InlineData("Node,MW\n1,30\n2,50\n")]
    [InlineData("name,bus,load\nMill,1,30\nTown,2,20\nMine,2,30\n")]
    public void A_row_for_each_bus_is_one_interval(string table)
    {
        var parsed = Read(table, system: Grid);

        AssertSame(new() { ["1"] = [30], ["2"] = [50] }, ByBus(parsed.Valid()));
        parsed.AssertWarned("busesNotNamed", "d.csv, cell A1", ": North.");
    }

    [Theory]
    [InlineData("When,East\n00:00,#N/A\n01:00,7\n", "B2", "not a number")]
    [InlineData("When,East (W)\n00:00,5\n01:00,7\n", "B1", "MW, kW or GW")]
    [InlineData("Bus,PD\n1,30\n9,50\n", "A3", "There is no bus '9'")]
    [InlineData("Bus,PD\n1,30\n1,50\n", "A3", "second row")]
    [InlineData("time,bus,load\n00:00,1,6\n01:00,1,7\n00:00,2,4\n", "A3", "'2' has no row")]
    [InlineData("time,1,2,9\n00:00,6,7,8\n01:00,6,7,8\n", "B1", "which column")]
    public void Demand_that_cannot_be_placed_or_read_is_refused(string table, string cell, string words) =>
        Read(table, system: Grid).AssertRefused($"d.csv, cell {cell}", words);

    [Fact]
    public void Buses_without_a_network_are_no_intervals()
    {
        const string Table = "Bus number,PD\nA,30\nB,50\nC,70\n";

        Read(Table).AssertRefused("d.csv, cell A1", "the system has none");
        Assert.Equal([150], Read(Table, new ImportOptions().Answer(Question(Table), "The sum")).Valid().DemandMw?.Values);
    }

    [Fact]
    public void A_mapping_may_state_a_unit_a_bus_and_a_zone()
    {
        string[] columns = ["East=busDemandMw:North", "wann=timeEnding (Europe/Berlin)"];
        const string Table = "Wann,East,West\n2027-07-01 01:00,5,7000\n2027-07-01 02:00,6,8000\n";

        var imported = Read(Table, new() { Columns = columns }, Grid).Valid();

        AssertSame(new() { ["North"] = [5, 6] }, ByBus(imported));
        Assert.Equal("2027-07-01T00:00:00+02:00", imported.Start);
        Assert.Equal([7, 8], Read(Table, new() { Columns = ["West=demandMw (kW)"] }).Valid().DemandMw?.Values);
    }

    [Theory]
    [InlineData("Eastt=demandMw", null, "?column", "Did you mean 'East'?")]
    [InlineData("East=demndMw", null, "?column", "Did you mean 'demandMw'?")]
    [InlineData("East", null, "?column", "HEADING=FIELD")]
    [InlineData("East=busDemandMw:7", null, "d.csv, cell C1", "no network")]
    [InlineData("East=demandMw", "Zone=N", "?where", "no such heading")]
    [InlineData("East=demandMw", "Area=W", "d.csv, cell B1", "There are 'N'")]
    public void An_option_that_fits_nothing_is_refused(string column, string? where, string place, string words) =>
        Read("time,Area,East\n00:00,N,1\n", new() { Columns = [column], Where = where is null ? null : [where] })
            .AssertRefused(place, words);

    [Fact]
    public void Days_of_the_week_are_no_areas()
    {
        var rows = Enumerable.Range(0, 48).Select(k => $"{(k < 24 ? "Mon" : "Tue")},{1 + (k % 24)},100\n");

        Assert.Equal(48, Read($"Weekday,Hour,Load\n{string.Concat(rows)}").Valid().DemandMw?.Length);
    }

    [Theory]
    [InlineData("entsoe", "Actual", new[] { 700.0, 750, 850, 900 }, 60, "2027-03-28T00:00:00+01:00")]
    [InlineData("aemo", null, new[] { 700.5, 710, 720.25, 730 }, 5, null)]
    [InlineData("pjm", "NORTH", new[] { 700.5, 750, 850, 900 }, 60, "2027-11-07T04:00:00+00:00")]
    [InlineData("caiso", null, new[] { 700.0, 750, 850, 900 }, 60, "2027-02-15T08:00:00+00:00")]
    [InlineData("rts-gmlc", "The sum", new[] { 700.3, 710, 720, 730 }, 5, null)]
    public void The_examples_in_publishers_layouts_are_read(string name, string? label, double[] demandMw, double minutes, string? start)
    {
        var table = System.IO.File.ReadAllText(Path.Combine(Repository.Root, "examples", "loads", $"{name}.csv"));

        var imported = Read(table, label is null ? null : new ImportOptions().Answer(Question(table), label)).Valid();

        Assert.Equal(demandMw, imported.DemandMw?.Values);
        Assert.Equal((minutes, start), (imported.IntervalMinutes, imported.Start));
    }

    private static Dictionary<string, double[]>? ByBus(ImportedSystem imported) =>
        imported.BusDemandMw?.ToDictionary(bus => bus.Key, bus => bus.Value.Values.ToArray());
}

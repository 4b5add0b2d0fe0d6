using Dispatch.Core.Model;
using Dispatch.Formats.Tests.Matpower;
using static Dispatch.Formats.Tests.Imports;

namespace Dispatch.Formats.Tests.Tables;

public class DemandTableTests
{
    [Theory]
    [InlineData("demandMw\n1200.5\n900\n950\n")]
    [InlineData("Demand\nMW\n1200,5\n900\n950\n")]
    [InlineData("Demand\n\nHour;Load (MW)\n1;1.200,5\n2;900\n3;950\nTotal;3050,5\nPeak;1200,5\nSource: forecast\n")]
    [InlineData("hour,load (GW)\n1,1.2005\n2,0.9\n3,0.95\n,3.0505\n")]
    [InlineData("time,demandMw\n,-\n00:00,1200.5\n01:00,900\n02:00,950\n")]
    [InlineData("Hour,1,2,3\nLoad,1200.5,900,950\n")]
    [InlineData("Load (MW),1200.5,900,950\n")]
    [InlineData("Load,1200.5,900,950\n")]
    [InlineData("Date,Time,System load\n01/02/2026,11:00 PM,1200.5\n02/02/2026,12:00 AM,900\n02/02/2026,1:00 AM,950\n")]
    public void A_series_is_read_down_or_across(string text)
    {
        var imported = With(text).Valid();

        Assert.Equal([1200.5, 900, 950], imported.DemandMw?.Values);
        Assert.Equal(60, imported.IntervalMinutes ?? 60);
    }

    [Theory]
    [InlineData("1200.5\n900\n950\n")]
    [InlineData("Hour,MW\n1,1200.5\n2,900\n3,950\n")]
    [InlineData("Hour,Forecast (GW),Temperature\n1,1.2005,4\n2,0.9,3\n3,0.95,3\n")]
    public void A_file_named_after_demand_needs_no_such_heading(string text) =>
        Assert.Equal([1200.5, 900, 950], With(text, "demand.csv").Valid().DemandMw?.Values);

    [Theory]
    [InlineData("2026-03-01T23:30:00+01:00", "2026-03-01T23:45:00+01:00", "2026-03-02T00:00:00+01:00")]
    [InlineData("23:30", "23:45", "24:00")]
    [InlineData("46082.979166667", "46082.989583333", "46083")]
    public void The_times_give_the_length_of_an_interval(string first, string second, string third)
    {
        var parsed = With($"time,demand\n{first},1\n{second},2\n{third},4\n");

        parsed.AssertWarned("intervalLength", "d.csv, cell A3", "intervalMinutes 15");
        Assert.Equal(15, parsed.Valid().IntervalMinutes);
    }

    [Theory]
    [InlineData("Hour", "0 0.5 1", 30)]
    [InlineData("Minute", "5 10 15", 5)]
    [InlineData("Time (h)", "4 8 12", 240)]
    [InlineData("Hour ending", "23 24 1", 60)]
    public void A_count_of_hours_or_minutes_gives_it_too(string heading, string counts, double minutes) =>
        Assert.Equal(minutes, With($"{heading},load\n{counts.Replace(" ", ",7\n", StringComparison.Ordinal)},7\n").Valid().IntervalMinutes);

    [Theory]
    [InlineData("time,load\n00:00,1\n01:00,2\n03:00,4\n04:00,8\n", "clockChange", "cell A4", "change of the clocks")]
    [InlineData("load\n700\n\n800\n", "intervalOrder", "cell A4", "empty row")]
    [InlineData("hour,load\n1,1\n2,2\n4,4\n", "intervalOrder", "cell A4", "4 follows 2")]
    [InlineData("date,load\n2026-03-01,1\n2026-03-02,2\n", "intervalLength", "cell A3", "1440 minutes")]
    [InlineData("time,load\nNight,1\nNoon,2\n", "intervalLength", "cell A1", "no time of day")]
    [InlineData("period,load\n1,1\n2,2\n3,4\n", "intervalLength", "cell A1", "does not say how long")]
    [InlineData("hour,load\n1,1\n2,2\n1,4\n2,8\n", "intervalOrder", "cell A4", "1 follows 2")]
    [InlineData("time,load\n2026-03-01 23:00,1\n2026-03-03 00:00,2\n", "intervalOrder", "cell A3", "Days are missing")]
    public void Doubt_about_the_times_is_listed(string text, string code, string cell, string words) =>
        With(text).AssertWarned(code, $"d.csv, {cell}", words);

    [Theory]
    [InlineData("time,load\n09:00,1\n10:00,2\n12:00,4\n13:00,8\n", "cell A4", "A row is missing")]
    [InlineData("time,load\n11:00,1\n10:00,2\n09:00,4\n", "cell A3", "Sort the table")]
    [InlineData("hour,load\n1,700\n2,\n3,800\n", "cell B3", "is empty")]
    [InlineData("load\n700\n800\n#N/A\n", "cell A4", "not a number")]
    [InlineData("load\n700\n800\n900\n2400\n", "cell A5", "sum of the rows above")]
    [InlineData("load\n1,250\n1,300\n", "cell A2", "decimalMark")]
    [InlineData("bus,load\n1,700\n2,800\n", "cell A1", "busDemandMw")]
    public void A_fault_names_its_cell(string text, string cell, string words) => Assert.Contains(
        With(text).Faults, fault => fault.Pointer == $"d.csv, {cell}" && fault.Detail.Contains(words, StringComparison.Ordinal));

    [Fact]
    public void Demand_may_come_with_a_case_or_with_JSON_but_not_alone()
    {
        var demand = File("demandMw\n70\n80\n", "d.csv");
        var json = File("""{"units": [{"id": "G1", "minMw": 0, "maxMw": 90, "cost": {}}]}""", "system.json");

        Assert.Equal([70, 80], Import(File($"{new CaseText()}"), demand).Valid().DemandMw?.Values);
        Assert.Equal([70, 80], Import(demand, json).Valid().DemandMw?.Values);
        Import(demand).AssertRefused("", "The tables give only losses or demand");
        Import(File($"{new CaseText()}"), json).AssertRefused("system.json", "second system");
        Import(json, File("apples\n1\n", "fruit.csv")).AssertRefused("fruit.csv", "not a table of losses or demand");
    }

    private static Parsed<ImportedSystem> With(string demand, string name = "d.csv") =>
        Import(File(UnitTableTests.Plain, "units.csv"), File(demand, name));
}

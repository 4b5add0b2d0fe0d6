using static Dispatch.Formats.Tests.Tables.Loads;

namespace Dispatch.Formats.Tests.Tables;

/// <summary>In 2027 the clocks change on 28 March and 31 October in Europe, and on 14 March and 7 November in the United States.</summary>
public class TimeTests
{
    [Theory]
    [InlineData("", "2027-02-01 00:00:00|2027-02-01 00:15:00", 15, null)]
    [InlineData("", "2027-02-01 00:00:00+01:00|2027-02-01 00:15:00+01:00", 15, "2027-02-01T00:00:00+01:00")]
    [InlineData("x", "2027-02-01T04:00-05:00|2027-02-01T04:30-05:00", 30, "2027-02-01T04:00:00-05:00")]
    [InlineData("x", "2027-02-01T23:55:00.000Z|2027-02-02T00:00:00.000Z", 5, "2027-02-01T23:55:00+00:00")]
    [InlineData("x", "2027-02-01 00:00 +0530|2027-02-01 00:15 +0530", 15, "2027-02-01T00:00:00+05:30")]
    [InlineData("x", "20270201T0000Z|20270201T0030Z", 30, "2027-02-01T00:00:00+00:00")]
    [InlineData("x", "202702010000|202702010030", 30, null)]
    [InlineData("x", "2027-02-01T01|2027-02-01T03", 120, null)]
    [InlineData("x", "1801440000|1801440900", 15, "2027-02-01T00:00:00+00:00")]
    [InlineData("x", "46419|46419.010416667|46419.020833333", 15, null)]
    [InlineData("Zeitstempel", "31.01.2027 23:45|01.02.2027 00:00", 15, null)]
    [InlineData("Aika", "1.2.2027 0.00|1.2.2027 0.15", 15, null)]
    [InlineData("Horodate", "1 févr. 2027 00h00|1 févr. 2027 00h30", 30, null)]
    [InlineData("日時", "2027年2月1日 0:00|2027年2月1日 0:30", 30, null)]
    [InlineData("When (UTC)", "\"Feb 1, 2027 11:30 PM\"|\"Feb 2, 2027 12:00 AM\"", 30, "2027-02-01T23:30:00+00:00")]
    [InlineData("HourUTC", "01-FEB-27 00:00|01-FEB-27 00:30", 30, "2027-02-01T00:00:00+00:00")]
    [InlineData("Time (UTC+10)", "1/31/2027 23:30|2/1/2027 0:00", 30, "2027-01-31T23:30:00+10:00")]
    [InlineData("Time (Europe/Oslo)", "2027-07-01 00:00|2027-07-01 01:00", 60, "2027-07-01T00:00:00+02:00")]
    [InlineData("Interval ending (UTC)", "2027-02-01 00:05|2027-02-01 00:10", 5, "2027-02-01T00:00:00+00:00")]
    [InlineData("MTU (UTC)", "01.02.2027 23:45 - 02.02.2027 00:00", 15, "2027-02-01T23:45:00+00:00")]
    [InlineData("x", "2027-02-01T00:00+01:00/2027-02-01T00:15+01:00", 15, "2027-02-01T00:00:00+01:00")]
    [InlineData("x", "2027-02-01 00:00-00:30|2027-02-01 00:30-01:00", 30, null)]
    [InlineData("x", "23:30-24:00|00:00-00:30", 30, null)]
    [InlineData("x", "00:00 - 00:59|01:00 - 01:59", 60, null)]
    [InlineData("x", "22-23|23-00|00-01", 60, null)]
    [InlineData("x", "10 PM|12 AM|2 AM", 120, null)]
    [InlineData("x", "99:30:00|100:00:00|100:30:00", 30, null)]
    [InlineData("x", "2027-02-27|2027-02-28|2027-03-01", 1440, null)]
    [InlineData("x", "2027-02-01|2027-02-01 00:10|2027-02-01 00:20", 10, null)]
    [InlineData("Datum,von,bis", "01.02.2027,23:45,00:00|02.02.2027,00:00,00:15", 15, null)]
    [InlineData("Date,Time", "2027-02-01,23:30|2027-02-01,00:00|2027-02-02,00:30", 30, null)]
    [InlineData("Date,Time (UTC)", "2027-02-01,23:30|2027-02-01,24:00|2027-02-02,00:30", 30, "2027-02-01T23:00:00+00:00")]
    [InlineData("Date,Time", "2027-02-01,23:00|,23:30|2027-02-02,00:00", 30, null)]
    [InlineData("Date,Hour Ending (EST)", "2027-02-01,23|2027-02-01,24|2027-02-02,1", 60, "2027-02-01T22:00:00-05:00")]
    [InlineData("Fecha,Hora", "01/02/2027,0|01/02/2027,2|01/02/2027,4", 120, null)]
    [InlineData("Date,x", "2027-02-01,HE23|2027-02-01,HE24|2027-02-02,HE01", 60, null)]
    [InlineData("SETTLEMENT_DATE,SETTLEMENT_PERIOD", "01-FEB-2027,47|01-FEB-2027,48|02-FEB-2027,1", 30, null)]
    [InlineData("Date,Hour,Interval", "2027-02-01,1,11|2027-02-01,1,12|2027-02-01,2,1", 5, null)]
    [InlineData("Year,Month,Day,Hour,Minute", "2027,1,31,23,50|2027,2,1,0,0|2027,2,1,0,10", 10, null)]
    [InlineData("Hour", "0000|0030|0100", 30, null)]
    [InlineData("Hour", "0|0.0833|0.1667", 5, null)]
    [InlineData("Stunde", "0|6|12|18|0|6", 360, null)]
    [InlineData("Issued,Valid", "2027-01-31 12:00,2027-02-01 00:00|2027-01-31 12:00,2027-02-01 00:20", 20, null)]
    [InlineData("x,Day", "2027-02-15T10:00Z,15/02/2027|2027-02-15T10:30Z,15/02/2027", 30, "2027-02-15T10:00:00+00:00")]
    [InlineData("x", "01.02. 00:00|01.02. 00:30", 30, null)]
    [InlineData("Minute,Hour", "0,0|60,1|120,2", 60, null)]
    [InlineData("Hour,Why", "1,|2,trip at 01:20|3,", 60, null)]
    [InlineData("Hour,Updated", "1,2027-01-01 10:00|2,2027-01-01 10:07|3,2027-01-01 10:30", 60, null)]
    [InlineData("x", "2027-02-01 04:45-05:00|2027-02-01 05:00-05:00", 15, "2027-02-01T04:45:00-05:00")]
    [InlineData(",snapshot", "0,2027-02-01 00:00|1,2027-02-01 03:00", 180, null)]
    public void Times_are_known_by_their_values(string headings, string times, double minutes, string? start)
    {
        var parsed = Read(At(headings, times));

        Assert.Equal((minutes, start), (parsed.Valid().IntervalMinutes, parsed.Valid().Start));
        Assert.Equal(times.Split('|').Select((_, k) => 100.0 + (10 * k)), parsed.Valid().DemandMw?.Values);
        Assert.DoesNotContain(parsed.Warnings, warning => warning.Code is "intervalOrder" or "clockChange");
    }

    [Theory]
    [InlineData("x", "2027-03-28T01:00+01:00|2027-03-28T03:00+02:00", 60, "2027-03-28T01:00:00+01:00")]
    [InlineData("x", "2027-11-07 01:00:00-04:00|2027-11-07 01:00:00-05:00", 60, "2027-11-07T01:00:00-04:00")]
    [InlineData("Time (CET)", "31.10.2027 02:00|31.10.2027 02:30|31.10.2027 02:00|31.10.2027 02:30", 30, "2027-10-31T02:00:00+02:00")]
    [InlineData("x", "28/03/2027 01:00 (CET) - 28/03/2027 03:00 (CEST)|28/03/2027 03:00 (CEST) - 28/03/2027 04:00 (CEST)", 60,
        "2027-03-28T01:00:00+01:00")]
    [InlineData("Stamp,Time Zone", "2027-11-07 01:30,EDT|2027-11-07 01:00,EST", 30, "2027-11-07T01:30:00-04:00")]
    [InlineData("Date,HE (EPT)", "2027-03-14,1|2027-03-14,2|2027-03-14,4", 60, "2027-03-14T00:00:00-05:00")]
    public void With_a_zone_a_change_of_the_clocks_is_no_doubt(string headings, string times, double minutes, string start) =>
        Times_are_known_by_their_values(headings, times, minutes, start);

    [Theory]
    [InlineData("x", "2027-10-31 01:00|2027-10-31 02:00|2027-10-31 02:00|2027-10-31 03:00", "A4", 60)]
    [InlineData("x", "2027-03-28 01:30|2027-03-28 01:45|2027-03-28 03:00|2027-03-28 03:15", "A4", 15)]
    [InlineData("Date,Hour Ending", "11/07/2027,01:00|11/07/2027,02:00|11/07/2027,02:00|11/07/2027,03:00", "B4", 60)]
    [InlineData("Date,Period", "2027-10-31,49|2027-10-31,50|2027-11-01,1|2027-11-01,2", "B4", 30)]
    public void Without_a_zone_it_is_read_with_a_warning(string headings, string times, string cell, double minutes)
    {
        var parsed = Read(At(headings, times));

        parsed.AssertWarned("clockChange", $"d.csv, cell {cell}", "change of the clocks");
        Assert.Equal((4, minutes), (parsed.Valid().DemandMw?.Length, parsed.Valid().IntervalMinutes));
    }

    [Theory]
    [InlineData("x", "2027-02-01 00:00|2027-02-01 01:00|2027-02-01 03:00", "A4", "A row is missing")]
    [InlineData("x", "2027-03-28T00:00Z|2027-03-28T01:00Z|2027-03-28T03:00Z", "A4", "A row is missing")]
    [InlineData("Time (CET)", "2027-03-21 00:00|2027-03-21 01:00|2027-03-21 03:00", "A4", "A row is missing")]
    [InlineData("x", "2027-02-01 10:00|2027-02-01 10:05|2027-02-01 10:05|2027-02-01 10:10", "A4", "repeated")]
    [InlineData("x", "2027-02-01 10:00|2027-02-01 10:00", "A3", "must rise")]
    [InlineData("Period,x", "1,10:00|2,10:05|3,10:15", "B4", "A row is missing")]
    [InlineData("x", "10:00 - 10:15|10:30 - 10:45", "A3", "15 minutes apart")]
    [InlineData("x", "2027-02-01 10:00|2027-02-01 10:05|soon|2027-02-01 10:15", "A4", "not a date or a time")]
    [InlineData("x", "soon|2027-02-01 10:05|2027-02-01 10:10", "A2", "not a date or a time")]
    [InlineData("x", "2027-02-01 10:00|soon|2027-02-01 10:10", "A3", "not a date or a time")]
    [InlineData("Date,Hour", "2027-02-28,23|2027-02-28,24|2027-02-29,1", "A4", "not a date or a time")]
    public void A_time_out_of_step_is_named(string headings, string times, string cell, string words) =>
        Read(At(headings, times)).AssertRefused($"d.csv, cell {cell}", words);

    [Fact]
    public void Days_out_of_place_are_named_and_give_no_start()
    {
        var parsed = Read(At("time (UTC)", "31/12/2027 22:00|31/12/2027 23:00|30/12/2027 00:00|30/12/2027 01:00"));

        parsed.AssertWarned("intervalOrder", "d.csv, cell A4", "out of order");
        Assert.Equal([100, 110, 120, 130], parsed.Valid().DemandMw?.Values);
        Assert.Null(parsed.Valid().Start);
    }

    [Fact]
    public void Rows_that_run_newest_first_are_sorted()
    {
        var parsed = Read(At("x", "2027-02-02T00:00Z|2027-02-01T23:30Z|2027-02-01T23:00Z"));

        parsed.AssertWarned("intervalOrder", "d.csv, cell A3", "sorted");
        Assert.Equal([120, 110, 100], parsed.Valid().DemandMw?.Values);
        Assert.Equal("2027-02-01T23:00:00+00:00", parsed.Valid().Start);
    }

    [Fact]
    public void Day_and_month_are_never_guessed_in_silence()
    {
        var table = At("Time (UTC)", "01/02/2027 00:00|01/02/2027 01:00");

        Read(table).AssertWarned("dateOrder", "d.csv, cell A2", "option dateOrder");
        Assert.Null(Read(table).Valid().Start);
        Assert.Equal("2027-02-01T00:00:00+00:00", Read(table, new() { DateOrder = "dmy" }).Valid().Start);
        Assert.Equal("2027-01-02T00:00:00+00:00", Read(table, new() { DateOrder = "mdy" }).Valid().Start);
        Read(At("Day", "01/02/2027|02/02/2027")).AssertWarned("dateOrder", "d.csv, cell A2", "read as dmy");
    }

    [Theory]
    [InlineData("Date,Jakso", true)]
    [InlineData("Date", false)]
    public void A_whole_day_of_periods_gives_their_length(string headings, bool isNumbered)
    {
        var rows = Enumerable.Range(1, 96).Select(period => isNumbered ? $"2027-02-01,{period}" : "2027-02-01");

        Assert.Equal(15, Read(At(headings, string.Join('|', rows))).Valid().IntervalMinutes);
    }

    [Fact]
    public void Of_two_clocks_that_disagree_the_user_picks_one()
    {
        var table = At("Plan,Meter", "00:00,00:00|00:15,00:30");

        Assert.Equal(30, Read(table, new ImportOptions().Answer(Question(table), "Meter")).Valid().IntervalMinutes);
    }
}

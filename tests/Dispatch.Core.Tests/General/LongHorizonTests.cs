using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.General;

public class LongHorizonTests
{
    private const int WeekOfFiveMinutes = 2016;

    private static readonly Unit Dear = new() { Id = "Dear", MinMw = 0, MaxMw = 500, Cost = new QuadraticCost { Linear = 50 } };

    private static readonly Unit Cheap = new()
    {
        Id = "Cheap",
        MinMw = 20,
        MaxMw = 100,
        Cost = new QuadraticCost { Linear = 10 },
        Ramp = new Ramp { PreviousMw = 40, UpMwPerHour = 30, DownMwPerHour = 30, StartupMaxMw = 25 },
    };

    /// <summary>The costs are HiGHS's.</summary>
    [Theory]
    [InlineData("rts-gmlc/rts-gmlc-24h.json", 2_926_941.212)]
    [InlineData("rts-gmlc/rts-gmlc-24h-n1.json", 2_949_500.226)]
    [InlineData("ferc/ferc-48h.json", 89_336_404.81)]
    public void A_published_day_has_its_reference_cost(string name, double cost)
    {
        var request = ThirdParty.Request(name);
        Assert.SkipWhen(request is null, ThirdParty.Absent);

        Assert.Equal(cost, Solves.Optimum(request).TotalCost!.Value, 1e-6 * cost);
    }

    /// <summary>Each day, the cheap unit must be down at 40 MW for one interval. It leaves and comes back at 2.5 MW an interval.</summary>
    [Fact]
    public void A_week_of_five_minutes_ramps_ahead_of_every_derate()
    {
        var intervals = Enumerable.Range(0, WeekOfFiveMinutes).ToList();
        var derates = intervals.Where(t => t % 288 == 144).Prepend(-1).ToList();
        var conditions = new UnitConditions { MaxMw = intervals.Select(t => derates.Contains(t) ? 40.0 : 100).ToArray() };

        var result = Solves.Optimum(Request(conditions) with { IntervalMinutes = 5 });

        Assert.Equal(WeekOfFiveMinutes, result.Intervals!.Count);
        Assert.All(result.Intervals, (interval, t) =>
            Assert.Equal(Math.Min(100, 40 + 2.5 * derates.Min(derate => Math.Abs(t - derate))), interval.Units[1].OutputMw, 1e-6));
    }

    /// <summary>Each job sees three hours, and only its first is carried out.</summary>
    [Fact]
    public void A_rolling_dispatch_goes_through_a_derate_a_stop_and_a_start()
    {
        double[] maxMw = [100, 100, 100, 30, 100, 100, 100, 100, 100, 100];
        bool[] online = [true, true, true, true, true, false, true, true, true, true];
        List<double> carriedOutMw = [40];

        for (var hour = 0; hour < 8; hour++)
        {
            var result = Solves.Optimum(Request(new UnitConditions
            {
                PreviousMw = carriedOutMw[^1],
                PreviousOnline = hour == 0 || online[hour - 1],
                Online = online[hour..(hour + 3)],
                MaxMw = maxMw[hour..(hour + 3)],
            }));
            carriedOutMw.Add(result.Intervals![0].Units[1].OutputMw);
        }

        Assert.Equal([40, 70, 90, 60, 30, 60, 0, 25, 55], carriedOutMw.Select(mw => Math.Round(mw, 6)));
    }

    [Fact]
    public void A_late_shortage_in_a_week_is_placed_at_its_interval()
    {
        var demandMw = Enumerable.Range(0, WeekOfFiveMinutes).Select(t => t is 1777 or 1900 ? 615.0 : 200).ToArray();

        var result = Solves.Result(Request(new UnitConditions()) with { DemandMw = demandMw, IntervalMinutes = 5 });

        var reason = Assert.Single(result.Diagnosis);
        Assert.Equal((1777, ConstraintKind.Capacity), (reason.Interval, reason.Kind));
        Assert.Equal(15, reason.ShortfallMw, 1e-6);
    }

    private static JobRequest Request(UnitConditions ofCheap) => new()
    {
        System = new PowerSystem { Units = [Dear, Cheap] },
        DemandMw = 200,
        Conditions = new Dictionary<string, UnitConditions> { [Cheap.Id] = ofCheap },
    };
}

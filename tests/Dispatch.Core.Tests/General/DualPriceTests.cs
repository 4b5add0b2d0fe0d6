using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.General;

/// <summary>
/// The optimum of a convex market is convex in each of its limits, so a price is a slope of it: moving the limit by d adds at least
/// price·d. That must hold in both directions, which leaves one value where the optimum has no kink. Stores are left out, since
/// their modes are discrete choices.
/// </summary>
public class DualPriceTests
{
    private const double Step = 0.01;
    private const double PriceTolerance = 1e-3;

    private static readonly Lazy<List<(JobRequest Request, DispatchResult Result)>> Markets = new(() =>
    [
        .. Enumerable.Range(0, 250)
            .Select(seed => RandomMarket.Request(seed, MarketKind.Convex))
            .Where(request => request.System!.Storage is null)
            .Select(request => (Request: request, Result: Solves.Result(request)))
            .Where(market => market.Result.Outcome == Outcome.Optimal),
    ]);

    [Fact]
    public void A_bus_price_is_the_cost_of_more_demand_there() => AssertSlopes((request, result) =>
        from bus in result.Intervals![^1].Buses ?? []
        where bus.PricePerMwh is not null && Math.Abs(bus.DemandMw) > Step
        select new Slope(Hours(request) * bus.PricePerMwh!.Value, step => request with
        {
            DemandMw = null,
            BusDemandMw = result.Intervals[0].Buses!.Index().ToDictionary(other => other.Item.Id, other => LastMoved(
                result.Intervals.Select(interval => interval.Buses![other.Index].DemandMw), other.Item.Id == bus.Id ? step : 0)),
        }));

    [Fact]
    public void A_line_s_shadow_price_is_what_a_higher_limit_saves() => AssertSlopes((request, result) =>
        from line in request.System!.Network?.Lines ?? []
        where line is { LimitMw: not null, MaxAngleDegrees: null } && request.AllLineContingencies is null
        let saving = result.Intervals!.SelectMany(interval => interval.Lines!).Where(flow => flow.Id == line.Id)
            .Sum(flow => flow.ShadowPricePerMwh)
        select new Slope(-Hours(request) * saving!.Value, step => request with
        {
            System = request.System with
            {
                Network = request.System.Network! with
                {
                    Lines = [.. request.System.Network.Lines.Select(
                        other => other == line ? line with { LimitMw = line.LimitMw + step } : other)],
                },
            },
        }));

    [Fact]
    public void A_reserve_s_price_is_the_cost_of_requiring_more() => AssertSlopes((request, result) =>
        from reserve in result.Intervals![^1].Reserves ?? []
        where reserve.RequirementMw > Step
        select new Slope(Hours(request) * reserve.PricePerMwh!.Value, step => request with
        {
            Reserves = [.. request.Reserves!.Select(
                other => other with { RequirementMw = LastMoved(other.RequirementMw.Values, other.Id == reserve.Id ? step : 0) })],
        }));

    [Fact]
    public void A_cap_s_shadow_price_is_what_a_higher_cap_saves() => AssertSlopes((request, result) =>
        from policy in request.EmissionPolicies?.AsEnumerable() ?? []
        where policy.Value.CapMass is not null
        select new Slope(-result.Emissions![policy.Key].ShadowPricePerMass!.Value, step => request with
        {
            EmissionPolicies =
                new[] { policy }.ToDictionary(_ => policy.Key, _ => policy.Value with { CapMass = policy.Value.CapMass + step }),
        }));

    private static void AssertSlopes(Func<JobRequest, DispatchResult, IEnumerable<Slope>> slopesOf)
    {
        var slopes = Markets.Value.SelectMany(market => slopesOf(market.Request, market.Result), (market, slope) => (market.Result, slope));
        Assert.Contains(slopes, found => Math.Abs(found.slope.Price) > 1);
        foreach (var (result, (price, moved)) in slopes)
        {
            foreach (var step in (double[])[Step, -Step])
            {
                var added = (Solves.Result(moved(step)).Objective ?? double.PositiveInfinity) - result.Objective!.Value;
                Assert.InRange(added, price * step - PriceTolerance * Step, double.PositiveInfinity);
            }
        }
    }

    private static double Hours(JobRequest request) => request.IntervalMinutes!.Value / 60;

    private static Series<double> LastMoved(IEnumerable<double> values, double step) =>
        (double[])[.. values.SkipLast(1), values.Last() + step];

    /// <param name="Price">In money for one unit of the step.</param>
    private sealed record Slope(double Price, Func<double, JobRequest> Moved);
}

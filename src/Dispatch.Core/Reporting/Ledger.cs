using Dispatch.Core.Checking;
using Dispatch.Core.Grid;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Numerics.Algebra;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Reporting;

/// <summary>
/// Settles a priced schedule. Each sum is per hour until the end. A bus without a price, where nothing can move, is settled at zero.
/// </summary>
internal sealed class Ledger
{
    private readonly DispatchProblem problem;
    private readonly Scenario scenario;
    private readonly Schedule schedule;

    /// <summary>[resource].</summary>
    private readonly Account[] accounts;

    /// <summary>[line].</summary>
    private readonly (int From, int To)[] lineEnds;
    private double demandPayment;
    private double surplusPayment;
    private double congestionRent;
    private double lossSurplus;

    private Ledger(DispatchProblem problem, Schedule schedule)
    {
        this.problem = problem;
        this.schedule = schedule;
        scenario = problem.Scenario;
        accounts = new Account[scenario.ResourceCount];
        lineEnds = [.. scenario.Lines.Select(line => (scenario.BusOf(line.From), scenario.BusOf(line.To)))];
    }

    /// <returns>Null where no bus has a price in any interval.</returns>
    public static Settlement? Settle(DispatchProblem problem, Schedule schedule, IReadOnlyList<IntervalResult> intervals, Prices? prices)
    {
        if (prices is null || !Array.Exists(prices.BusPerMwh, byBus => Array.Exists(byBus, double.IsFinite)))
        {
            return null;
        }

        var ledger = new Ledger(problem, schedule);
        for (var t = 0; t < intervals.Count; t++)
        {
            var busPrice = Array.ConvertAll(prices.BusPerMwh[t], price => double.IsFinite(price) ? price : 0);
            ledger.PostDemand(t, busPrice);
            ledger.PostUnits(t, intervals[t], busPrice);
            ledger.PostStores(t, busPrice);
            ledger.PostReserves(t, intervals[t]);
            ledger.PostLines(t, intervals[t], busPrice);
            ledger.PostLinks(intervals[t], busPrice);
        }

        return ledger.Close();
    }

    private void PostDemand(int t, double[] busPrice)
    {
        for (var bus = 0; bus < busPrice.Length; bus++)
        {
            demandPayment += busPrice[bus] * (problem.BusDemandMw[t][bus] - (schedule.UnservedMw?[t][bus] ?? 0));
            surplusPayment += busPrice[bus] * (schedule.SurplusMw?[t][bus] ?? 0);
        }

        for (var b = 0; b < scenario.Bids.Count; b++)
        {
            demandPayment += busPrice[scenario.BusOf(scenario.Bids[b].Bus)] * (schedule.BidMw?[t][b] ?? 0);
        }
    }

    /// <summary>
    /// With B coefficients, a unit is not paid for its marginal losses. That money buys the true losses, and the rest is surplus.
    /// </summary>
    private void PostUnits(int t, IntervalResult interval, double[] busPrice)
    {
        for (var i = 0; i < problem.Units.Length; i++)
        {
            var unit = interval.Units[i];
            var value = busPrice[problem.Units[i].Bus] * unit.OutputMw;
            var withheld = value * (problem.Losses?.MarginalLoss(i, schedule.OutputMw[t]) ?? 0);
            lossSurplus += withheld;
            accounts[i].EnergyMw += unit.OutputMw;
            accounts[i].EnergyRevenue += value - withheld;
            accounts[i].Cost += unit.CostPerHour + EmissionCost(unit) + (unit.StartCost ?? 0) / problem.IntervalHours;
        }

        if (problem.Losses?.LossesMw(schedule.OutputMw[t]) is { } lossesMw)
        {
            var price = busPrice is [var only] ? only : DenseKernels.Dot(PowerGrid.LossShares(problem.BusDemandMw[t]), busPrice);
            lossSurplus -= price * lossesMw;
        }
    }

    private double EmissionCost(UnitResult unit) => scenario.Request.EmissionPolicies is null
        ? 0
        : unit.EmissionsPerHour?.Sum(mass => mass.Value * scenario.Request.EmissionPolicies.GetValueOrDefault(mass.Key)?.PricePerMass) ?? 0;

    private void PostStores(int t, double[] busPrice)
    {
        for (var s = 0; s < scenario.Stores.Count; s++)
        {
            var outputMw = schedule.StorageMw?[t][s] ?? 0;
            ref var account = ref accounts[problem.Units.Length + s];
            account.EnergyMw += outputMw;
            account.EnergyRevenue += busPrice[scenario.BusOf(scenario.Stores[s].Bus)] * outputMw;
            account.Cost += StorageRules.CyclingCostPerHour(scenario.Stores[s], outputMw);
        }
    }

    private void PostReserves(int t, IntervalResult interval)
    {
        for (var r = 0; r < schedule.ReserveMw?[t].Length; r++)
        {
            var earned = problem.ReserveOffers.CountsIn[r].Sum(counted => interval.Reserves?[counted].PricePerMwh ?? 0);
            foreach (var (resource, awardMw) in schedule.ReserveMw[t][r].Index().Where(award => award.Item != 0))
            {
                accounts[resource].ReserveRevenue += earned * awardMw;
                accounts[resource].Cost += (scenario.Reserves[r].OfferOf(scenario.ResourceId(resource), t)?.PricePerMwh ?? 0) * awardMw;
            }
        }
    }

    /// <summary>What a line collects at the energy and loss parts of the prices is loss surplus, and the rest is congestion rent.</summary>
    private void PostLines(int t, IntervalResult interval, double[] busPrice)
    {
        var next = 0;
        for (var l = 0; l < lineEnds.Length; l++)
        {
            if (scenario.IsInService(t, l) && interval is { Lines: { } lines, Buses: { } buses })
            {
                var (from, to) = lineEnds[l];
                var line = lines[next++];
                var sentMw = line.FlowMw + (line.LossesMw ?? 0) / 2;
                var arrivingMw = line.FlowMw - (line.LossesMw ?? 0) / 2;
                var (fromPart, toPart) = scenario.HasLineLosses ? (LossyPrice(buses[from]), LossyPrice(buses[to])) : (0, 0);
                lossSurplus += toPart * arrivingMw - fromPart * sentMw;
                congestionRent += (busPrice[to] - toPart) * arrivingMw - (busPrice[from] - fromPart) * sentMw;
            }
        }

        static double LossyPrice(BusResult bus) => (bus.Energy ?? 0) + (bus.Loss ?? 0);
    }

    private void PostLinks(IntervalResult interval, double[] busPrice)
    {
        for (var k = 0; k < interval.Links?.Count; k++)
        {
            var (link, result) = (scenario.Links[k], interval.Links[k]);
            var (sender, receiver) = result.FlowMw >= 0 ? (link.From, link.To) : (link.To, link.From);
            var sentMw = Math.Abs(result.FlowMw);
            congestionRent += busPrice[scenario.BusOf(receiver)] * (sentMw - result.LossesMw) - busPrice[scenario.BusOf(sender)] * sentMw;
        }
    }

    private Settlement Close()
    {
        var hours = problem.IntervalHours;
        var resources = new ResourceSettlement[accounts.Length];
        for (var resource = 0; resource < resources.Length; resource++)
        {
            var account = accounts[resource];
            var profit = hours * (account.EnergyRevenue + account.ReserveRevenue - account.Cost);
            resources[resource] = new ResourceSettlement
            {
                Id = scenario.ResourceId(resource),
                EnergyMwh = hours * account.EnergyMw,
                EnergyRevenue = hours * account.EnergyRevenue,
                ReserveRevenue = hours * account.ReserveRevenue,
                Cost = hours * account.Cost,
                Profit = profit,
                MakeWholePayment = profit < 0 && resource < problem.Units.Length && scenario.IsSwitchable(resource) ? -profit : 0,
            };
        }

        return new Settlement
        {
            DemandPayment = hours * demandPayment,
            SurplusPayment = hours * surplusPayment,
            CongestionRent = hours * congestionRent,
            LossSurplus = hours * lossSurplus,
            ReservePayment = resources.Sum(resource => resource.ReserveRevenue),
            MakeWholePayment = resources.Sum(resource => resource.MakeWholePayment),
            Resources = resources,
        };
    }

    private record struct Account(double EnergyMw, double EnergyRevenue, double ReserveRevenue, double Cost);
}

using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;

namespace Dispatch.Core.Solvers.Convex;

/// <param name="ReachMw">What the unit can ramp in the product's response time, which it shares with faster products.</param>
internal readonly record struct ReserveBid(int Reserve, double PricePerMwh, double MaxMw, double ReachMw);

/// <summary>The reserve products that each unit may provide.</summary>
internal sealed class ReserveTable
{
    private readonly ReserveBid[][] up;
    private readonly ReserveBid[][] down;

    public ReserveTable(Scenario scenario) =>
        (up, down) = (Collect(scenario, ReserveDirection.Up), Collect(scenario, ReserveDirection.Down));

    /// <summary>The fastest first.</summary>
    public ReserveBid[] BidsOf(int unit, ReserveDirection direction) => (direction == ReserveDirection.Up ? up : down)[unit];

    private static ReserveBid[][] Collect(Scenario scenario, ReserveDirection direction)
    {
        var products = scenario.Reserves.Index()
            .Where(product => product.Item.Direction == direction)
            .OrderBy(product => product.Item.ResponseMinutes ?? double.PositiveInfinity)
            .Select(product => (product.Index, Reserve: product.Item, Eligible: product.Item.EligibleUnits?.ToHashSet()))
            .ToArray();
        return products.Length == 0
            ? [.. scenario.Units.Select(_ => Array.Empty<ReserveBid>())]
            : [.. scenario.Units.Select(unit => products
                .Where(product => product.Eligible?.Contains(unit.Id) != false)
                .Select(product => BidOf(unit, product.Index, product.Reserve))
                .ToArray())];
    }

    private static ReserveBid BidOf(Unit unit, int index, Reserve reserve)
    {
        var offer = reserve.Offers?.GetValueOrDefault(unit.Id);
        var rateMwPerHour = reserve.Direction == ReserveDirection.Up ? unit.Ramp?.UpMwPerHour : unit.Ramp?.DownMwPerHour;
        var reachMw = rateMwPerHour * reserve.ResponseMinutes / 60 ?? double.PositiveInfinity;
        return new ReserveBid(index, offer?.PricePerMwh ?? 0, Math.Min(offer?.MaxMw ?? reachMw, reachMw), reachMw);
    }
}

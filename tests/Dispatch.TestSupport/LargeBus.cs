using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;

namespace Dispatch.TestSupport;

/// <summary>Seeded requests for one interval at one bus, grown from the standard systems or shaped like a market's offers.</summary>
public sealed class LargeBus(int seed)
{
    private readonly Random random = new(seed);

    /// <summary>A built-in system several times over, without its losses.</summary>
    /// <param name="costSpread">Each cost coefficient of each copy is moved by up to this fraction.</param>
    /// <param name="sizeSpread">Likewise each unit's limits and the spacing of its valve points, where it has one fuel.</param>
    public JobRequest Copies(string id, int copies, double costSpread = 0, double sizeSpread = 0)
    {
        var request = Requests.BuiltIn(id).Request;
        var units = Enumerable.Repeat(request.System!.Units, copies).SelectMany(copy => copy);
        return Of(units.Select(unit => Resized(Repriced(unit, costSpread), sizeSpread)), copies * request.DemandMw![0]);
    }

    public JobRequest Quadratics(int count) => AtPartLoad(count, (minMw, maxMw) => new Unit
    {
        Id = "",
        MinMw = minMw,
        MaxMw = maxMw,
        Cost = new QuadraticCost { Quadratic = Between(0.001, 0.05), Linear = Between(8, 40), Constant = Between(0, 500) },
    });

    /// <param name="fallChance">That a band is cheaper than the one before.</param>
    public JobRequest Offers(int count, int bands, double fallChance) => AtPartLoad(count, (minMw, maxMw) =>
    {
        var price = Between(-10, 40);
        var offered = Enumerable.Range(1, bands).Select(k => new OfferBand
        {
            ToMw = k == bands ? maxMw : minMw + (maxMw - minMw) * k / bands,
            PricePerMwh = Math.Round(price += (random.NextDouble() < fallChance ? -1 : 1) * Between(0, 60.0 / bands), 1),
        });
        return new Unit { Id = "", MinMw = minMw, MaxMw = maxMw, Offer = new Offer { Bands = [.. offered] } };
    });

    /// <summary>Adds a dense loss matrix that takes about 3 % of demand.</summary>
    /// <param name="noise">The size of random terms beside the diagonal, as a fraction of it. They soon make the matrix indefinite.</param>
    public JobRequest WithLosses(JobRequest request, double noise = 0)
    {
        // Units lie on a line, and those near each other share much of their path to the load.
        var count = request.System!.Units.Count;
        var (places, scales) = (Draws(count, 0, 1), Draws(count, 0.7, 1.3));
        var size = 0.03 * 100 / (request.DemandMw![0] * (0.18 + 0.5 / count));
        double Entry(int i, int j) => size * scales[i] * scales[j]
            * (i == j ? 1.5 : Math.Exp(-10 * Math.Abs(places[i] - places[j])) + noise * Between(-1, 1));
        var lower = Enumerable.Range(0, count).Select(i => Enumerable.Range(0, i + 1).Select(j => Entry(i, j)).ToArray()).ToArray();
        var b = lower.Select((_, i) => lower.Select((_, j) => lower[Math.Max(i, j)][Math.Min(i, j)]).ToArray());
        return request with { System = request.System with { Losses = new Losses { BaseMva = 100, B = [.. b] } } };
    }

    private static JobRequest Of(IEnumerable<Unit> units, double demandMw) => new()
    {
        System = new PowerSystem { Units = [.. units.Select((unit, i) => unit with { Id = $"G{i + 1}" })] },
        DemandMw = demandMw,
    };

    private JobRequest AtPartLoad(int count, Func<double, double, Unit> unitOfRange)
    {
        var units = Array.ConvertAll(Draws(count, 50, 600), maxMw => unitOfRange(Math.Round(maxMw / 4), Math.Round(maxMw)));
        return Of(units, Between(0.5, 0.8) * units.Sum(unit => unit.MaxMw));
    }

    private Unit Repriced(Unit unit, double spread) => unit with
    {
        Cost = unit.Cost is { } cost ? Repriced(cost, spread) : null,
        Fuels = unit.Fuels?.Select(fuel => fuel with { Cost = Repriced(fuel.Cost, spread) }).ToList(),
    };

    private QuadraticCost Repriced(QuadraticCost cost, double spread) => cost with
    {
        Quadratic = Near(cost.Quadratic, spread),
        Linear = Near(cost.Linear, spread),
        ValvePoint = cost.ValvePoint is { } ripple ? ripple with { Amplitude = Near(ripple.Amplitude, spread) } : null,
    };

    private Unit Resized(Unit unit, double spread) => unit.Cost is not { } cost ? unit : unit with
    {
        MinMw = Near(unit.MinMw, spread),
        MaxMw = Near(unit.MaxMw, spread),
        Cost = cost with { ValvePoint = cost.ValvePoint is { } ripple ? ripple with { Frequency = Near(ripple.Frequency, spread) } : null },
    };

    private double Near(double value, double spread) => value * (1 + Between(-spread, spread));

    private double[] Draws(int count, double low, double high) => Array.ConvertAll(new double[count], _ => Between(low, high));

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();
}

using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.General;

/// <summary>
/// A grid built around its answer. Outputs and the binding lines' shadow prices are drawn first. Each of those lines is then limited
/// to its flow, and each unit gets a strictly convex cost whose slope there is its bus's price, which makes the outputs the one optimum.
/// </summary>
internal sealed class PlantedGrid
{
    private const int Side = 18;
    private const int UnitCount = 200;
    private const double EnergyPricePerMwh = 30;

    private readonly Random random;

    /// <param name="spareMw">The room that the other lines have. With none, every line is at its limit.</param>
    public PlantedGrid(int seed, int bindingLines, double spareMw)
    {
        random = new Random(seed);
        OutputMw = [.. Enumerable.Range(0, UnitCount).Select(_ => Between(20, 80))];
        var free = NewSystem();
        var flowsMw = Grids.FlowsMw(free, OutputMw);
        var shadowPrices = Shuffled(flowsMw.Keys).Take(bindingLines).ToDictionary(id => id, _ => Between(1, 20));
        UnitPricePerMwh = [.. Enumerable.Range(0, UnitCount).Select(unit => PriceAt(free, unit, flowsMw, shadowPrices))];

        var lines = free.Network!.Lines.Select(
            line => line with { LimitMw = Math.Abs(flowsMw[line.Id]) + (shadowPrices.ContainsKey(line.Id) ? 0 : spareMw) });
        System = free with
        {
            Units = [.. free.Units.Select((unit, i) => unit with { Cost = CostWithSlope(UnitPricePerMwh[i], OutputMw[i]) })],
            Network = free.Network with { Lines = [.. lines] },
        };
    }

    public PowerSystem System { get; }

    public double[] OutputMw { get; }

    public double[] UnitPricePerMwh { get; }

    /// <summary>The checker takes one more MW back from all demand in proportion, which is the energy price's point of reference.</summary>
    private double PriceAt(PowerSystem system, int unit, Dictionary<string, double> flowsMw, Dictionary<string, double> shadowPrices)
    {
        var movedMw = Grids.FlowsMw(system, OutputMw.Select((mw, i) => i == unit ? mw + 1 : mw));
        return EnergyPricePerMwh
            - shadowPrices.Sum(line => line.Value * Math.Sign(flowsMw[line.Key]) * (movedMw[line.Key] - flowsMw[line.Key]));
    }

    private QuadraticCost CostWithSlope(double pricePerMwh, double outputMw)
    {
        var quadratic = Between(0.01, 0.1);
        return new QuadraticCost { Quadratic = quadratic, Linear = pricePerMwh - 2 * quadratic * outputMw };
    }

    /// <summary>A square mesh, with taps, phase shifters, and lines of negative reactance beside some of the others.</summary>
    private PowerSystem NewSystem()
    {
        var buses = Enumerable.Range(0, Side * Side).ToList();
        var mesh = buses.Where(bus => bus % Side > 0).Select(bus => (From: bus - 1, To: bus))
            .Concat(buses.Skip(Side).Select(bus => (From: bus, To: bus - Side)))
            .Select((ends, k) => new Line
            {
                Id = $"L{k}",
                From = $"{ends.From}",
                To = $"{ends.To}",
                Reactance = Math.Pow(10, Between(-3, -0.5)),
                Tap = k % 7 == 0 ? 1.05 : null,
                ShiftDegrees = k % 50 == 0 ? 2 : null,
            })
            .ToList();
        var beside = mesh.Where((_, k) => k % 90 == 1).Select(line => line with { Id = $"{line.Id}b", Reactance = -5 * line.Reactance });
        return new PowerSystem
        {
            Units = [.. Shuffled(buses).Take(UnitCount).Select(
                bus => new Unit { Id = $"G{bus}", Bus = $"{bus}", MinMw = 0, MaxMw = 100, Cost = new() })],
            Network = new Network
            {
                BaseMva = 100,
                Buses = [.. buses.Select(bus => new Bus { Id = $"{bus}", DemandMw = OutputMw.Sum() / buses.Count })],
                Lines = [.. mesh, .. beside],
            },
        };
    }

    private double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

    private IEnumerable<T> Shuffled<T>(IEnumerable<T> items) => items.OrderBy(_ => random.Next());
}

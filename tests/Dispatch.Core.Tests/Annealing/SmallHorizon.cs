using Dispatch.Core.Checking;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Costs;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.Annealing;

/// <summary>
/// A random two-unit horizon in whole MW, small enough for a plain dynamic program over a fine grid of the first unit's output.
/// </summary>
internal sealed class SmallHorizon
{
    private const int IntervalCount = 4;
    private const double StepMw = 0.25;

    private readonly Unit[] units;
    private readonly double[] demandMw;

    public SmallHorizon(int seed, bool withLosses)
    {
        var random = new Random(seed);
        units = [RandomUnit("A", random), RandomUnit("B", random)];
        demandMw = [.. Enumerable.Range(0, IntervalCount).Select(_ => (double)random.Next(70, 130))];
        var losses = withLosses ? new Losses { BaseMva = 100, B = [[0.05, 0.01], [0.01, 0.08]], B0 = [0.01, -0.01] } : null;
        Scenario = Requests.Validate(new JobRequest
        {
            System = new PowerSystem { Units = units, Losses = losses },
            DemandMw = demandMw,
            IntervalMinutes = 30,
            Solver = new SolverOptions { Seed = seed, Threads = 1, TimeLimitSeconds = 600 },
        });
    }

    public Scenario Scenario { get; }

    /// <summary>The cost of the best schedule on the grid, which no bound may pass; infinite where the grid has none.</summary>
    public double GridCost()
    {
        List<(double[] OutputMw, double Cost)> before = [];
        for (var t = 0; t < IntervalCount; t++)
        {
            before = [.. Splits(demandMw[t]).Select(outputMw => (outputMw, CostOf(outputMw)
                + (t == 0 ? 0 : before.Where(path => KeepsRamps(path.OutputMw, outputMw)).Min(path => (double?)path.Cost)
                    ?? double.PositiveInfinity)))];
        }

        return before.Min(path => (double?)path.Cost) ?? double.PositiveInfinity;
    }

    private IEnumerable<double[]> Splits(double totalMw)
    {
        for (var firstMw = units[0].MinMw; firstMw <= units[0].MaxMw; firstMw += StepMw)
        {
            double[] outputMw = [firstMw, totalMw - firstMw];
            for (var pass = 0; pass < 40; pass++)
            {
                outputMw[1] = totalMw + Curves.LossesMw(Scenario.System.Losses, outputMw) - firstMw;
            }

            if (units.Zip(outputMw, IsAllowed).All(allowed => allowed))
            {
                yield return outputMw;
            }
        }
    }

    private double CostOf(double[] outputMw) => units.Zip(outputMw, (unit, mw) => Curves.CostPerHour(unit, unit.Offer, mw)).Sum() / 2;

    private bool KeepsRamps(double[] fromMw, double[] toMw) => Enumerable.Range(0, 2).All(i =>
        toMw[i] - fromMw[i] <= units[i].Ramp!.UpMwPerHour / 2 && fromMw[i] - toMw[i] <= units[i].Ramp!.DownMwPerHour / 2);

    private static bool IsAllowed(Unit unit, double mw) =>
        mw >= unit.MinMw && mw <= unit.MaxMw && !unit.ProhibitedZones!.Any(zone => mw > zone.FromMw && mw < zone.ToMw);

    private static Unit RandomUnit(string id, Random random)
    {
        var (zoneMw, edgeMw) = (random.Next(25, 70), random.Next(30, 80));
        var unit = new Unit
        {
            Id = id,
            MinMw = 10,
            MaxMw = 100,
            Ramp = new Ramp { UpMwPerHour = 2 * random.Next(8, 35), DownMwPerHour = 2 * random.Next(8, 35) },
            ProhibitedZones = [new ProhibitedZone { FromMw = zoneMw, ToMw = zoneMw + random.Next(2, 15) }],
        };
        return random.Next(3) switch
        {
            0 => unit with { Cost = Curve() },
            1 => unit with
            {
                Fuels = [new() { FromMw = 10, ToMw = edgeMw, Cost = Curve() }, new() { FromMw = edgeMw, ToMw = 100, Cost = Curve() }],
            },
            _ => unit with { Offer = new Offer { Bands = [Band(edgeMw), Band(100)] } },
        };

        OfferBand Band(double toMw) => new() { ToMw = toMw, PricePerMwh = random.Next(-5, 30) };

        QuadraticCost Curve() => new()
        {
            Quadratic = 0.05 * (random.NextDouble() - 0.2),
            Linear = random.Next(8, 20),
            ValvePoint = new ValvePoint { Amplitude = random.Next(3) * 40, Frequency = 0.05 + 0.1 * random.NextDouble() },
        };
    }
}

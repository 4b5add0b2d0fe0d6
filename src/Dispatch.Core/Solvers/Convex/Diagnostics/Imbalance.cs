using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Convex.Stretches;

namespace Dispatch.Core.Solvers.Convex.Diagnostics;

/// <summary>Says why an island cannot balance in the last interval of the schedule that comes nearest.</summary>
/// <param name="excessMw">Generation less demand and losses.</param>
internal sealed class Imbalance(DispatchModel model, RelaxedPoint nearest, int island, double excessMw)
{
    private const int NamedInMessage = 5;

    private readonly IntervalPoint point = nearest.Points[^1];
    private readonly int[] islandOf = model.Grid.TopologyAt(nearest.Points[^1].Interval).IslandOf;
    private readonly bool isShort = excessMw < 0;

    public Diagnosis Explain()
    {
        var (scenario, missMw) = (model.Scenario, Math.Abs(excessMw));
        string[] buses = islandOf.AsSpan().ContainsAnyExcept(0) && scenario.System.Network is { } network
            ? [.. network.Buses.Where((_, bus) => islandOf[bus] == island).Select(bus => bus.Id).Take(Findings.MostListed)]
            : [];
        var subject = buses.Length > 0 ? $"On the island of bus {buses[0]}, generation" : "Generation";
        var miss = isShort ? $"{subject} falls {missMw:0.######} MW short of demand" : $"{subject} exceeds demand by {missMw:0.######} MW";
        var held = HeldBack().ToList();

        // What is held back is to blame only if it would have been enough.
        var (kind, plant, why) = held.Sum(plant => plant.UnusedMw) < missMw - Tolerances.FeasibilityMw || held.Count == 0
            ? (isShort ? ConstraintKind.Capacity : ConstraintKind.MinimumGeneration, OnlineUnits(),
                isShort ? "there is not enough capacity online" : "the units online cannot go lower")
            : Blame(held);
        var losses = model.Problem.Losses is null ? "" : $", with losses of {model.Problem.Losses.LossesMw(point.OutputMw):0.######} MW";
        return new Diagnosis(point.Interval, kind, [.. buses, .. plant.Take(Findings.MostListed)], missMw, $"{miss}{losses}: {why}.");
    }

    private static (ConstraintKind, IEnumerable<string>, string) Blame(List<(string Id, ConstraintKind Kind, double UnusedMw)> held)
    {
        var kind = held.GroupBy(plant => plant.Kind).MaxBy(group => group.Sum(plant => plant.UnusedMw))?.Key ?? default;
        string[] ids = [.. held.OrderBy(plant => plant.Kind != kind).ThenByDescending(plant => plant.UnusedMw).Select(plant => plant.Id)];
        var blamed = held.Count(plant => plant.Kind == kind);
        var names = string.Join(", ", ids.Take(Math.Min(blamed, NamedInMessage))) + (blamed > NamedInMessage ? " and others" : "");
        return (kind, ids, kind switch
        {
            ConstraintKind.Ramp => $"the ramps of {names} allow no nearer output",
            ConstraintKind.Zone => $"the prohibited zones of {names} allow no nearer output",
            _ => $"the state of charge of {names} allows no nearer output",
        });
    }

    private IEnumerable<string> OnlineUnits() => model.LayoutAt(point.Interval).Units
        .Select(unit => model.Problem.Units[unit]).Where(unit => islandOf[unit.Bus] == island).Select(unit => unit.Id);

    /// <summary>The plant that is not at the limit that would help, and what keeps it from there.</summary>
    private IEnumerable<(string Id, ConstraintKind Kind, double UnusedMw)> HeldBack()
    {
        foreach (var i in model.LayoutAt(point.Interval).Units)
        {
            var (unit, state, outputMw) = (model.Problem.Units[i], model.Problem.States[point.Interval][i], point.OutputMw[i]);
            var unusedMw = isShort ? state.MaxMw - outputMw : outputMw - state.MinMw;
            var isAtZone =
                Array.Exists(unit.Zones, zone => Math.Abs((isShort ? zone.LowMw : zone.HighMw) - outputMw) <= Tolerances.FeasibilityMw);

            // A unit that nothing but its own losses holds back is at its useful limit.
            var hasRamp = model.Problem.IsRamped(point.Interval, i) && double.IsFinite(isShort ? unit.RiseMw : unit.FallMw);
            if (islandOf[unit.Bus] == island && unusedMw > Tolerances.FeasibilityMw && (isAtZone || hasRamp))
            {
                yield return (unit.Id, isAtZone ? ConstraintKind.Zone : ConstraintKind.Ramp, unusedMw);
            }
        }

        foreach (var (store, outputMw) in model.Scenario.Stores.Zip(nearest.StorageMw(point)))
        {
            var unusedMw = isShort ? store.MaxDischargeMw - outputMw : store.MaxChargeMw + outputMw;
            if (islandOf[model.Scenario.BusOf(store.Bus)] == island && unusedMw > Tolerances.FeasibilityMw)
            {
                yield return (store.Id, ConstraintKind.StorageEnergy, unusedMw);
            }
        }
    }
}

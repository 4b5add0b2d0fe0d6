using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Convex.Lines;
using Dispatch.Core.Solvers.Convex.Stretches;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Convex.Diagnostics;

/// <summary>Puts what cannot be met into words.</summary>
internal static class Findings
{
    public const int MostListed = 100;

    /// <param name="reach">What its ramp allows from the interval before.</param>
    public static Diagnosis BlockedUnit(UnitData unit, int interval, MwRange limits, MwRange reach)
    {
        var (lowMw, highMw) = (Math.Max(limits.LowMw, reach.LowMw), Math.Min(limits.HighMw, reach.HighMw));
        if (lowMw <= highMw + Tolerances.FeasibilityMw / 2)
        {
            var zone = unit.Zones.First(zone => zone.HighMw > Math.Min(lowMw, highMw));
            return new Diagnosis(interval, ConstraintKind.Zone, [unit.Id], Math.Min(lowMw - zone.LowMw, zone.HighMw - highMw),
                $"{unit.Id} can only make {lowMw:0.######} to {highMw:0.######} MW, which is all inside its prohibited zone "
                + $"from {zone.LowMw} to {zone.HighMw} MW.");
        }

        var why = limits.WidthMw < 0 ? $"may make at most {limits.HighMw} MW, but its minimum is {limits.LowMw} MW"
            : reach.LowMw > limits.HighMw ? $"cannot ramp below {reach.LowMw:0.######} MW, but may make at most {limits.HighMw} MW"
            : $"cannot ramp above {reach.HighMw:0.######} MW, but must make at least {limits.LowMw} MW";
        return new Diagnosis(interval, ConstraintKind.Ramp, [unit.Id], lowMw - highMw, $"{unit.Id} {why}.");
    }

    /// <summary>The rows that the nearest schedule misses, the worst first. Of a line's outages only the worst is listed.</summary>
    public static List<Diagnosis> OfMisses(DispatchModel model, RelaxedPoint nearest)
    {
        var last = nearest.Points[^1];
        var flowsMw = model.Grid.TopologyAt(last.Interval).FlowsMw(model.LayoutAt(last.Interval).InjectionsMw(last.Values));
        return
        [
            .. nearest.Stretches.SelectMany(stretch => stretch.Misses)
                .Select(miss => miss.Tag switch
                {
                    { Line: { } limit } => OfLine(model.Scenario, last.Interval, limit, flowsMw),
                    { Role: RowRole.Balance } => new Imbalance(model, nearest, miss.Tag.Index, miss.Value).Explain(),
                    { Role: RowRole.Ramp } => OfRamp(model.Problem.Units[miss.Tag.Index], last.Interval, miss.Value),
                    _ => OfMarket(model, miss.Tag, Math.Abs(miss.Value)),
                })
                .OrderByDescending(finding => finding.ShortfallMw)
                .DistinctBy(finding => (finding.Kind, finding.Elements.Count > 0 ? finding.Elements[0] : null))
                .Take(MostListed),
        ];
    }

    /// <summary>A rough diagnosis from the rows that a proof combines. One found by branching has none to show.</summary>
    public static List<Diagnosis> OfProof(DispatchModel model, RelaxedPoint? root)
    {
        var (scenario, lastInterval) = (model.Scenario, model.Problem.IntervalCount - 1);
        if (root is not { Status: RelaxedStatus.Infeasible, Stretches: [{ Duals.Count: > 0 } proof] })
        {
            string[] zoned = [.. model.Problem.Units.Where(unit => unit.Zones.Length > 0).Select(unit => unit.Id)];
            string[] plant = [.. zoned.Concat(scenario.Stores.Select(store => store.Id)).Take(MostListed)];
            var kind = zoned.Length > 0 ? ConstraintKind.Zone : ConstraintKind.Capacity;
            var message = "Every choice of outputs was ruled out, but the cause was not found in time.";
            return [new Diagnosis(lastInterval, kind, plant, Tolerances.FeasibilityMw, message)];
        }

        var noise = 1e-6 * proof.Duals.Max(dual => Math.Abs(dual.Value));
        var rows = proof.Duals.Where(dual => Math.Abs(dual.Value) > noise).OrderByDescending(dual => Math.Abs(dual.Value)).ToList();
        var named = rows.Select(row => Name(model, row)).OrderByDescending(name => name.Kind).ToList();
        return
        [
            new Diagnosis(
                proof.Duals.Max(dual => dual.Tag.Interval),
                named[0].Kind,
                [.. named.Select(name => name.Id).OfType<string>().Distinct().Take(MostListed)],
                proof.Bound,
                "By this interval at the latest, these constraints and the balance are missed by at least "
                + $"{proof.Bound:0.#######} MW in all."),
        ];
    }

    private static (ConstraintKind Kind, string? Id) Name(DispatchModel model, TaggedValue row) => row.Tag switch
    {
        { Line.Side: var side } => (KindOf(side), model.Scenario.Lines[side.Line].Id),
        { Role: RowRole.Ramp } => (ConstraintKind.Ramp, model.Problem.Units[row.Tag.Index].Id),
        { Role: RowRole.Requirement } => (ConstraintKind.ReserveShortfall, model.Scenario.Reserves[row.Tag.Index].Id),
        { Role: RowRole.StoredEnergy or RowRole.FinalEnergy } => (ConstraintKind.StorageEnergy, model.Scenario.Stores[row.Tag.Index].Id),
        { Role: RowRole.Cap } => (ConstraintKind.EmissionCap, model.Emissions.Caps[row.Tag.Index].Pollutant),
        _ => (row.Value > 0 ? ConstraintKind.Capacity : ConstraintKind.MinimumGeneration, null),
    };

    private static ConstraintKind KindOf(LineSide side) => side.Family switch
    {
        Family.Angles => ConstraintKind.AngleLimit,
        Family.Lines => ConstraintKind.LineLimit,
        _ => ConstraintKind.Contingency,
    };

    private static Diagnosis OfRamp(UnitData unit, int interval, double excessMw) => new(
        interval, ConstraintKind.Ramp, [unit.Id], Math.Abs(excessMw),
        $"From the output that the earlier intervals need of it, {unit.Id} would have to {(excessMw > 0 ? "rise" : "fall")} "
        + $"{Math.Abs(excessMw):0.######} MW more than its ramp allows to come within its limits.");

    private static Diagnosis OfLine(Scenario scenario, int interval, LineLimit limit, double[] flowsMw)
    {
        var (id, kind) = (scenario.Lines[limit.Side.Line].Id, KindOf(limit.Side));
        if (limit.Outages.Length == 0)
        {
            var excessMw = limit.ExcessMw(flowsMw);
            var what = kind == ConstraintKind.AngleLimit ? "what its angle limit allows" : $"its limit of {limit.LimitMw} MW";
            return new Diagnosis(interval, kind, [id], excessMw,
                $"In the schedule that overloads the grid least, line {id} carries {excessMw:0.######} MW more than {what}.");
        }

        var worst = limit.Outages.MaxBy(outage => limit.ExcessMw(flowsMw, outage));
        var (lostId, worstMw) = (scenario.Lines[worst.Line].Id, limit.ExcessMw(flowsMw, worst));
        return new Diagnosis(interval, kind, [id, lostId], worstMw,
            $"In the most secure schedule, losing line {lostId} leaves line {id} {worstMw:0.######} MW "
            + $"above its emergency limit of {limit.LimitMw} MW.");
    }

    private static Diagnosis OfMarket(DispatchModel model, RowTag tag, double miss)
    {
        var (scenario, t) = (model.Scenario, tag.Interval);
        if (tag.Role == RowRole.Requirement)
        {
            var reserve = scenario.Reserves[tag.Index];
            return new Diagnosis(t, ConstraintKind.ReserveShortfall, [reserve.Id], miss,
                $"With demand met, reserve {reserve.Id} falls {miss:0.######} MW short of the {reserve.RequirementMw[t]} MW required.");
        }

        if (tag.Role == RowRole.FinalEnergy)
        {
            var (store, missMwh) = (scenario.Stores[tag.Index], miss * scenario.IntervalHours);
            return new Diagnosis(t, ConstraintKind.StorageEnergy, [store.Id], missMwh,
                $"{store.Id} cannot come closer than {missMwh:0.######} MWh to the {store.FinalEnergyMwh} MWh that it must end with.");
        }

        var cap = model.Emissions.Caps[tag.Index];
        return new Diagnosis(t, ConstraintKind.EmissionCap, [cap.Pollutant], miss * cap.MassPerUnit,
            $"The cleanest schedule emits {miss * cap.MassPerUnit:0.######} more of {cap.Pollutant} "
            + $"than the cap of {cap.Limit * cap.MassPerUnit:0.######}.");
    }
}

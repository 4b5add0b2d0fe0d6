using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Problem.Diagnoses;

namespace Dispatch.Core.Solvers.General.Components;

/// <summary>
/// Stores, each with a discharge, a charge and a state of charge in every interval. The relaxation lets one charge and discharge at once,
/// which the search rules out by branching on its net output. Energy is counted in MW for one interval, as the other rows are.
/// </summary>
internal sealed class StorageComponent(DispatchModel model) : Component(model), IBranched, IExplained, ISeparator, IWeighed
{
    private readonly IReadOnlyList<Storage> stores = model.Problem.Scenario.Stores;

    /// <summary>[store]: whether it has the rows that limit charging and discharging at once.</summary>
    private readonly bool[] hasHullRows = new bool[model.Problem.Scenario.Stores.Count];

    public override bool TiesAllIntervals => true;

    public int SetpointCount => stores.Count;

    public IEnumerable<(ConstraintKind Kind, string Id)> Choices => stores.Select(store => (ConstraintKind.StorageEnergy, store.Id));

    private double Hours => Problem.IntervalHours;

    /// <summary>A miss of the first state of charge stays in every later one, so it shares what is forgiven with those.</summary>
    private double ForgivenLevel => Problem.ForgivenMw / 2 / Hours;

    public override void DeclareInjections(IntervalLayout layout)
    {
        foreach (var store in stores)
        {
            layout.Declare((Scenario.BusOf(store.Bus), 1));
            layout.Declare((Scenario.BusOf(store.Bus), -1));
        }
    }

    public override void AddInjections(WindowProgram program, int interval)
    {
        var ranges = program.Window.Domain[interval].AsSpan(Model.FirstSetpointOf(this), stores.Count);
        foreach (var (s, store) in stores.Index())
        {
            var (lowMw, highMw) = ranges[s];
            program.AddColumn(new MwRange(Math.Max(0, lowMw), Math.Max(0, highMw)), store.DischargeCostPerMwh ?? 0, Sharing.Reluctant);
            program.AddColumn(new MwRange(Math.Max(0, -highMw), Math.Max(0, -lowMw)), store.ChargeCostPerMwh ?? 0, Sharing.Reluctant);
        }
    }

    /// <summary>The states of charge are its first columns, in the stores' order. Spills and awards follow.</summary>
    public override void AddRows(WindowProgram program, int interval)
    {
        var isLast = interval == Problem.IntervalCount - 1;
        foreach (var store in stores)
        {
            // What leaks may fall below the minimum whatever the schedule, so there the minimum is a row, which a diagnosis can name.
            var levels = CanLeakEmpty(store) ? LevelsOf(store) with { LowMw = 0 } : LevelsOf(store);
            program.AddColumn(levels, isLast ? -store.FinalValuePerMwh ?? 0 : 0, Sharing.None);
        }

        for (var s = 0; s < stores.Count && !program.Window.Goal.IsUntied; s++)
        {
            AddEnergyBalance(program, interval, s);
            AddEnergyTargets(program, interval, s);
            if (program.IsGuided && interval == program.Window.End - 1)
            {
                AddGuide(program, interval, s);
            }
        }

        for (var s = 0; s < stores.Count && program.NeedsReserve(interval); s++)
        {
            Array.ForEach(ReserveOffers.Directions, direction => AddAwards(program, interval, s, direction));
        }
    }

    public override ISeparator? NewSeparator(Goal goal) => goal.IsProvisional ? null : this;

    /// <summary>A store that wastes energy gets the rows of the convex hull of charging or discharging, in every interval.</summary>
    public Separation Separate(RelaxedPoint point, IReadOnlyList<IntervalPoint> changed)
    {
        var first = Model.FirstSetpointOf(this);
        int[] wasting = [.. changed.SelectMany(Breaches).Select(breach => breach.Setpoint - first).Where(s => !hasHullRows[s])];
        foreach (var s in wasting)
        {
            hasHullRows[s] = true;
            Model.NoteNewRows(0);
        }

        return wasting.Length > 0 ? Separation.RowsAdded : Separation.Satisfied;
    }

    public override Schedule WriteSchedule(Schedule schedule, IntervalPoint[] points) => schedule with
    {
        StorageMw = [.. points.Select(point => SetpointsMw(point).ToArray())],
        SpillMw = Array.ConvertAll(points, SpillsMw),
    };

    public MwRange[] RootRanges(Reach reach, int interval) => [.. stores.Select((_, s) => PowerOf(interval, s))];

    /// <summary>Net outputs, discharge positive.</summary>
    public IEnumerable<double> SetpointsMw(IntervalPoint point) => PowersAt(point).Select(power => power.DischargeMw - power.ChargeMw);

    public IEnumerable<double> SetpointsMw(Schedule schedule, int interval) => schedule.StorageMw?[interval] ?? new double[stores.Count];

    /// <summary>Doing both at once wastes energy that the schedule, which holds net power alone, would not account for.</summary>
    public IEnumerable<BranchingPoint> Breaches(IntervalPoint point)
    {
        foreach (var (s, (dischargeMw, chargeMw)) in PowersAt(point).Index())
        {
            var bothMw = Math.Min(dischargeMw, chargeMw);
            if (bothMw * (1 / stores[s].DischargeEfficiency - stores[s].ChargeEfficiency) > 10 * Tolerance.ZeroWidth)
            {
                yield return new BranchingPoint(point.Interval, Model.FirstSetpointOf(this) + s, 0, 0, chargeMw >= dischargeMw, bothMw);
            }
        }
    }

    public IEnumerable<Term> TermsOf(WeightedSum sum, IntervalLayout layout) => sum.Stores.SelectMany(weight =>
    {
        var discharge = layout.ColumnsOf(this).Start.Value + 2 * weight.Index;
        return (Term[])[new(discharge, weight.Factor), new(discharge + 1, -weight.Factor)];
    });

    public override IEnumerable<(int Bus, HeldBack Resource)> HeldBackAt(IntervalPoint point, bool isShort) =>
        SetpointsMw(point).Select((outputMw, s) =>
        {
            var unusedMw =
                isShort ? Scenario.MaxDischargeMw(point.Interval, s) - outputMw : Scenario.MaxChargeMw(point.Interval, s) + outputMw;
            return (Scenario.BusOf(stores[s].Bus), new HeldBack(stores[s].Id, ConstraintKind.StorageEnergy, unusedMw));
        });

    public IEnumerable<Family> FamiliesAt(int end) => end == Problem.IntervalCount || stores.Any(CanLeakEmpty) ? [Family.StoredEnergy] : [];

    public Diagnosis Explain(TaggedValue miss, RelaxedPoint nearest)
    {
        var id = stores[miss.Tag.Index].Id;
        var missMwh = Math.Abs(miss.Value) * Hours;
        return new Diagnosis(miss.Tag.Interval, ConstraintKind.StorageEnergy, [id], missMwh,
            $"{id} cannot come closer than {missMwh:0.######} MWh to the {miss.Tag.Detail} MWh that it must "
            + (miss.Tag.Interval == Problem.IntervalCount - 1 ? "end with." : "hold, against its self-discharge."));
    }

    public (ConstraintKind Kind, string? Id) Name(TaggedValue multiplier) =>
        (ConstraintKind.StorageEnergy, stores[multiplier.Tag.Index].Id);

    private static bool CanLeakEmpty(Storage store) => store is { SelfDischargePerHour: > 0, MinEnergyMwh: > 0 };

    /// <summary>charge/maxCharge + discharge/maxDischarge ≤ 1, scaled so that the larger coefficient is 1.</summary>
    private static void AddTimeSharing(WindowProgram program, RowTag tag, MwRange power, int discharge, int charge) => program.AddRow(
        tag,
        [new Term(charge, power.HighMw / power.SizeMw), new Term(discharge, -power.LowMw / power.SizeMw)],
        RowLimits.AtMost(-power.LowMw * power.HighMw / power.SizeMw));

    /// <summary>after = kept·before + ηc·charge − discharge/ηd + inflow − spill.</summary>
    private void AddEnergyBalance(WindowProgram program, int interval, int s)
    {
        var store = stores[s];
        var kept = Math.Pow(1 - (store.SelfDischargePerHour ?? 0), Hours);
        var inflowMw = Scenario.InflowMw(interval, s) ?? 0;
        var discharge = program.FirstInjectionOf(this, interval) + 2 * s;
        var drawn = new Term(discharge, -1 / store.DischargeEfficiency);
        var added = new Term(discharge + 1, store.ChargeEfficiency);
        var after = new Term(program.FirstOtherColumnOf(this, interval) + s, -1);
        Term[] spill = inflowMw > 0 ? [new Term(program.AddColumn(new MwRange(0, inflowMw), 0, Sharing.Reluctant), -1)] : [];
        var isFirst = interval == program.Window.First;
        Term[] before = isFirst ? [] : [new Term(program.FirstOtherColumnOf(this, interval - 1) + s, kept)];
        var known = !isFirst ? 0
            : program.Window.Goal.Rest?.Before is { } last ? kept * last.OtherValuesOf(this)[s]
            : kept * store.InitialEnergyMwh / Hours;
        var tag = new RowTag(this, interval, s);
        var forgiven = interval == 0 ? ForgivenLevel : 0;
        program.AddRow(tag, [.. before, added, drawn, .. spill, after], RowLimits.Exactly(-known - inflowMw) with { Forgiven = forgiven });
        if (hasHullRows[s] && PowerOf(interval, s) is { SizeMw: > 0 } power)
        {
            // Each alone keeps the store within its limits, or no further outside them than it would be if it stood idle.
            var levels = LevelsOf(store);
            var lowest = Math.Min(levels.LowMw - inflowMw, isFirst ? known : kept * levels.LowMw);
            var highest = Math.Max(levels.HighMw, known);
            program.AddRow(tag, [.. before, added], RowLimits.AtMost(highest - known) with { Forgiven = forgiven });
            program.AddRow(tag, [.. before, drawn], RowLimits.AtLeast(lowest - known) with { Forgiven = forgiven });
            AddTimeSharing(program, tag, power, drawn.Column, added.Column);
        }
    }

    /// <summary>The final state of charge, and the minimum of a store that leaks. The row's detail is its target in MWh.</summary>
    private void AddEnergyTargets(WindowProgram program, int interval, int s)
    {
        var store = stores[s];
        var isLast = interval == Problem.IntervalCount - 1;
        var exactMwh = isLast ? store.FinalEnergyMwh : null;
        var leastMwh = Math.Max(isLast ? store.MinFinalEnergyMwh ?? 0 : 0, CanLeakEmpty(store) ? store.MinEnergyMwh : 0);
        if ((exactMwh is not null || leastMwh > 0) && program.Penalty(Family.StoredEnergy, interval) is var penalty and > 0)
        {
            var targetMwh = exactMwh ?? leastMwh;
            var limits = new RowLimits(
                (targetMwh - Problem.MarginMw) / Hours, (exactMwh + Problem.MarginMw) / Hours ?? double.PositiveInfinity, penalty);
            var level = new Term(program.FirstOtherColumnOf(this, interval) + s, 1);
            program.AddRow(new RowTag(this, interval, s, targetMwh), [level], limits with { Forgiven = ForgivenLevel });
        }
    }

    /// <summary>The plan is a straight line from the first state of charge to the last, or level where that is free.</summary>
    private void AddGuide(WindowProgram program, int interval, int s)
    {
        var store = stores[s];
        var lastMwh = store.FinalEnergyMwh ?? store.MinFinalEnergyMwh ?? store.InitialEnergyMwh;
        var planned = double.Lerp(store.InitialEnergyMwh, lastMwh, (interval + 1.0) / Problem.IntervalCount) / Hours;
        program.AddGuideRow(
            default,
            [new Term(program.FirstOtherColumnOf(this, interval) + s, 1)],
            store.FinalEnergyMwh is null ? RowLimits.AtLeast(planned) : RowLimits.Exactly(planned));
    }

    /// <summary>
    /// Up: output + Σ awards ≤ maxDischarge, and Σ awards·hours/ηd ≤ energy − min. Down: −output + Σ awards ≤ maxCharge, and
    /// Σ awards·hours·ηc ≤ max − energy.
    /// </summary>
    private void AddAwards(WindowProgram program, int interval, int s, ReserveDirection direction)
    {
        var resource = Problem.Units.Length + s;
        var power = PowerOf(interval, s);
        var (sign, storedPerMwh) =
            direction == ReserveDirection.Up ? (1, 1 / stores[s].DischargeEfficiency) : (-1, stores[s].ChargeEfficiency);
        List<Term> held = [];
        List<Term> sustained = [];
        foreach (var offer in Problem.ReserveOffers.Of(interval, resource, direction))
        {
            if (program.AddAward(interval, resource, offer, Math.Min(power.WidthMw, offer.MaxMw)) is { } award)
            {
                held.Add(award);
                sustained.Add(award with { Coefficient = storedPerMwh * Scenario.Reserves[offer.Reserve].SustainHours / Hours });
            }
        }

        if (held.Count > 0)
        {
            var tag = new RowTag(this, interval, s);
            var discharge = program.FirstInjectionOf(this, interval) + 2 * s;
            var level = new Term(program.FirstOtherColumnOf(this, interval) + s, -sign);
            var levels = LevelsOf(stores[s]);
            program.AddRow(
                tag, [.. held, new(discharge, sign), new(discharge + 1, -sign)], Model.WithinOwnLimit(
                    sign > 0 ? power.HighMw : -power.LowMw));
            program.AddRow(
                tag, [.. sustained, level], RowLimits.AtMost(sign > 0 ? -levels.LowMw : levels.HighMw) with { Forgiven = ForgivenLevel });
        }
    }

    private MwRange PowerOf(int interval, int s) =>
        new(-Scenario.MaxChargeMw(interval, s) - Problem.MarginMw, Scenario.MaxDischargeMw(interval, s) + Problem.MarginMw);

    private MwRange LevelsOf(Storage store) =>
        new((store.MinEnergyMwh - Problem.MarginMw) / Hours, (store.MaxEnergyMwh + Problem.MarginMw) / Hours);

    private IEnumerable<(double DischargeMw, double ChargeMw)> PowersAt(IntervalPoint point)
    {
        var first = point.Layout.ColumnsOf(this).Start.Value;
        return Enumerable.Range(0, stores.Count).Select(s => (point.Values[first + 2 * s], point.Values[first + 2 * s + 1]));
    }

    /// <summary>[store].</summary>
    private double[] SpillsMw(IntervalPoint point)
    {
        var spillsMw = new double[stores.Count];
        var next = stores.Count;
        for (var s = 0; s < spillsMw.Length; s++)
        {
            spillsMw[s] = Scenario.InflowMw(point.Interval, s) > 0 ? point.OtherValuesOf(this)[next++] : 0;
        }

        return spillsMw;
    }
}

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
internal sealed class StorageComponent(DispatchModel model) : Component(model), IBranched, IExplained, ISeparator
{
    private readonly IReadOnlyList<Storage> stores = model.Problem.Scenario.Stores;

    /// <summary>[store]: whether it has the rows that limit charging and discharging at once.</summary>
    private readonly bool[] hasHullRows = new bool[model.Problem.Scenario.Stores.Count];

    public override bool TiesAllIntervals => true;

    public int SetpointCount => stores.Count;

    private double Hours => Problem.IntervalHours;

    /// <summary>A miss of the first state of charge stays in every later one, so it shares what is forgiven with the last.</summary>
    private double ForgivenAtEndsMwh => Problem.ForgivenMw / 2;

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
        foreach (var (lowMw, highMw) in program.Window.Domain[interval].AsSpan(Model.FirstSetpointOf(this), stores.Count))
        {
            program.AddColumn(new MwRange(Math.Max(0, lowMw), Math.Max(0, highMw)), 0, Sharing.Reluctant);
            program.AddColumn(new MwRange(Math.Max(0, -highMw), Math.Max(0, -lowMw)), 0, Sharing.Reluctant);
        }
    }

    /// <summary>after = before + ηc·charge − discharge/ηd.</summary>
    public override void AddRows(WindowProgram program, int interval)
    {
        var firstPower = program.FirstInjectionOf(this, interval);
        foreach (var (s, store) in stores.Index())
        {
            var after = program.AddColumn(LevelsOf(store), 0, Sharing.None);
            var drawn = new Term(firstPower + 2 * s, -1 / store.DischargeEfficiency);
            var added = new Term(firstPower + 2 * s + 1, store.ChargeEfficiency);
            var (before, known) = interval == 0
                ? (Array.Empty<Term>(), store.InitialEnergyMwh / Hours)
                : ([new Term(program.FirstOtherColumnOf(this, interval - 1) + s, 1)], 0);
            var tag = new RowTag(this, interval, s);
            var forgivenMwh = interval == 0 ? ForgivenAtEndsMwh : 0;
            program.AddRow(
                tag, [.. before, added, drawn, new Term(after, -1)], RowLimits.Exactly(-known) with { Forgiven = forgivenMwh / Hours });
            if (hasHullRows[s])
            {
                // Each alone keeps the store within its limits, or no further outside them than it began.
                var levels = LevelsOf(store);
                var room = interval == 0 ? new MwRange(Math.Min(0, levels.LowMw - known), Math.Max(0, levels.HighMw - known)) : levels;
                program.AddRow(tag, [.. before, added], RowLimits.AtMost(room.HighMw) with { Forgiven = forgivenMwh / Hours });
                program.AddRow(tag, [.. before, drawn], RowLimits.AtLeast(room.LowMw) with { Forgiven = forgivenMwh / Hours });
                AddTimeSharing(program, tag, PowerOf(store), drawn.Column, added.Column);
            }

            if (interval == Problem.IntervalCount - 1 && store.FinalEnergyMwh is { } finalMwh
                && program.Penalty(Family.FinalEnergy, interval) is var penalty and > 0)
            {
                var limits = new RowLimits((finalMwh - Problem.MarginMw) / Hours, (finalMwh + Problem.MarginMw) / Hours, penalty);
                program.AddRow(tag, [new Term(after, 1)], limits with { Forgiven = ForgivenAtEndsMwh / Hours });
            }
        }
    }

    public override ISeparator NewSeparator(Goal goal) => this;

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

    public override Schedule WriteSchedule(Schedule schedule, IntervalPoint[] points) =>
        schedule with { StorageMw = [.. points.Select(point => SetpointsMw(point).ToArray())] };

    public ReadOnlySpan<MwRange> RootRanges(Reach reach, int interval) => stores.Select(PowerOf).ToArray();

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

    public override IEnumerable<(int Bus, HeldBack Resource)> HeldBackAt(IntervalPoint point, bool isShort) =>
        stores.Zip(SetpointsMw(point), (store, outputMw) => (
            Scenario.BusOf(store.Bus),
            new HeldBack(
                store.Id, ConstraintKind.StorageEnergy, isShort ? store.MaxDischargeMw - outputMw : store.MaxChargeMw + outputMw)));

    public IEnumerable<Family> FamiliesAt(int end) => end == Problem.IntervalCount ? [Family.FinalEnergy] : [];

    public Diagnosis Explain(TaggedValue miss, RelaxedPoint nearest)
    {
        var store = stores[miss.Tag.Index];
        var missMwh = Math.Abs(miss.Value) * Hours;
        return new Diagnosis(miss.Tag.Interval, ConstraintKind.StorageEnergy, [store.Id], missMwh,
            $"{store.Id} cannot come closer than {missMwh:0.######} MWh to the {store.FinalEnergyMwh} MWh that it must end with.");
    }

    public (ConstraintKind Kind, string? Id) Name(TaggedValue multiplier) =>
        (ConstraintKind.StorageEnergy, stores[multiplier.Tag.Index].Id);

    /// <summary>charge/maxCharge + discharge/maxDischarge ≤ 1, scaled so that the larger coefficient is 1.</summary>
    private static void AddTimeSharing(WindowProgram program, RowTag tag, MwRange power, int discharge, int charge) => program.AddRow(
        tag,
        [new Term(charge, power.HighMw / power.SizeMw), new Term(discharge, -power.LowMw / power.SizeMw)],
        RowLimits.AtMost(-power.LowMw * power.HighMw / power.SizeMw));

    private MwRange PowerOf(Storage store) => new(-store.MaxChargeMw - Problem.MarginMw, store.MaxDischargeMw + Problem.MarginMw);

    private MwRange LevelsOf(Storage store) =>
        new((store.MinEnergyMwh - Problem.MarginMw) / Hours, (store.MaxEnergyMwh + Problem.MarginMw) / Hours);

    private IEnumerable<(double DischargeMw, double ChargeMw)> PowersAt(IntervalPoint point)
    {
        var first = point.Layout.ColumnsOf(this).Start.Value;
        return Enumerable.Range(0, stores.Count).Select(s => (point.Values[first + 2 * s], point.Values[first + 2 * s + 1]));
    }
}

using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Quadratic;

namespace Dispatch.Core.Solvers.Convex.Stretches;

/// <summary>
/// Storage, relaxed so that it may charge and discharge at once. Energy is counted in MW for one interval, as the other rows are.
/// </summary>
internal static class StorageRows
{
    public static void AddPowerColumns(StretchProgram program, int interval)
    {
        foreach (var (lowMw, highMw) in program.Stretch.Domain[interval].AsSpan(program.Stretch.Model.Problem.Units.Length))
        {
            program.AddColumn(new MwRange(Math.Max(0, lowMw), Math.Max(0, highMw)), 0, Sharing.Reluctant);
            program.AddColumn(new MwRange(Math.Max(0, -highMw), Math.Max(0, -lowMw)), 0, Sharing.Reluctant);
        }
    }

    public static void AddEnergy(StretchProgram program)
    {
        var (stretch, model) = (program.Stretch, program.Stretch.Model);
        foreach (var (s, store) in model.Scenario.Stores.Index())
        {
            model.Control.ThrowIfStopped();
            var hours = model.Problem.IntervalHours;
            var levels = new MwRange(store.MinEnergyMwh / hours, store.MaxEnergyMwh / hours);
            var before = program.AddColumn(new MwRange(store.InitialEnergyMwh / hours, store.InitialEnergyMwh / hours), 0, Sharing.None);
            for (var t = stretch.First; t < stretch.End; t++)
            {
                var layout = model.LayoutAt(t);
                var drawn = new Term(program.FirstColumn(t) + layout.DischargeColumn(s), -1 / store.DischargeEfficiency);
                var added = new Term(program.FirstColumn(t) + layout.ChargeColumn(s), store.ChargeEfficiency);
                var after = program.AddColumn(levels, 0, Sharing.None);
                var tag = new RowTag(RowRole.StoredEnergy, t, s);
                program.AddRow(tag, [new Term(before, 1), added, drawn, new Term(after, -1)], RowLimits.Exactly(0));
                if (model.Rows.IsGuarded(s))
                {
                    AddGuards(program, tag, store, new Term(before, 1), added, drawn);
                }

                before = after;
            }

            if (stretch.EndsHorizon && store.FinalEnergyMwh is { } finalMwh
                && program.Penalty(Family.FinalEnergy, stretch.End - 1) is var penalty and > 0)
            {
                program.AddRow(new RowTag(RowRole.FinalEnergy, stretch.End - 1, s), [new Term(before, 1)],
                    RowLimits.Exactly(finalMwh / hours, penalty));
            }
        }
    }

    /// <summary>Whether doing both at once wastes energy that the schedule, which holds net power alone, would not account for.</summary>
    public static bool Wastes(Storage store, double dischargeMw, double chargeMw) =>
        Math.Min(dischargeMw, chargeMw) * (1 / store.DischargeEfficiency - store.ChargeEfficiency) > 1e-10;

    /// <summary>The hull of charging or discharging: they share the interval, and each alone keeps the store within its limits.</summary>
    private static void AddGuards(StretchProgram program, RowTag tag, Storage store, Term before, Term added, Term drawn)
    {
        var (hours, scale) = (program.Stretch.Model.Problem.IntervalHours, Math.Max(store.MaxChargeMw, store.MaxDischargeMw));
        var (lowMwh, highMwh) = tag.Interval > 0
            ? (store.MinEnergyMwh, store.MaxEnergyMwh)
            : (Math.Min(store.MinEnergyMwh, store.InitialEnergyMwh), Math.Max(store.MaxEnergyMwh, store.InitialEnergyMwh));
        program.AddRow(tag, [before, added], RowLimits.AtMost(highMwh / hours));
        program.AddRow(tag, [before, drawn], RowLimits.AtLeast(lowMwh / hours));
        program.AddRow(
            tag,
            [new Term(added.Column, store.MaxDischargeMw / scale), new Term(drawn.Column, store.MaxChargeMw / scale)],
            RowLimits.AtMost(store.MaxChargeMw * store.MaxDischargeMw / scale));
    }
}

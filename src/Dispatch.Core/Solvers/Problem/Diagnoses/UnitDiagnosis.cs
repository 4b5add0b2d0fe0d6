using Dispatch.Core.Model.Results;
using static Dispatch.Core.Solvers.Problem.Diagnoses.Wording;

namespace Dispatch.Core.Solvers.Problem.Diagnoses;

/// <summary>Says why a unit has no allowed output in an interval, whatever the demand.</summary>
internal static class UnitDiagnosis
{
    /// <param name="byRamp">The hull of what its ramp reaches from the interval before.</param>
    public static Diagnosis Of(UnitData unit, int interval, MwRange limits, MwRange byRamp)
    {
        if (limits.WidthMw < 0)
        {
            return Finding(ConstraintKind.Max, -limits.WidthMw,
                $"{unit.Id} must make at least {Mw(limits.LowMw)}, but its availability or its limit for a start or stop allows only "
                + $"{Mw(limits.HighMw)}. Lower its minimum or take it offline.");
        }

        var window = limits.Intersect(byRamp);
        if (window.WidthMw < 0)
        {
            var miss = byRamp.HighMw < limits.LowMw
                ? $"rise only to {Mw(byRamp.HighMw)}, which is {Mw(-window.WidthMw)} below its minimum of {Mw(limits.LowMw)}"
                : $"fall only to {Mw(byRamp.LowMw)}, which is {Mw(-window.WidthMw)} above its maximum of {Mw(limits.HighMw)}";
            return Finding(ConstraintKind.Ramp, -window.WidthMw,
                $"{unit.Id}'s ramp lets it {miss}. Check its previous output, its ramp rate and its limits.");
        }

        // Where the earlier ranges lie on either side of a zone, their hull holds outputs that no ramp reaches.
        var zone = unit.Zones.MaxBy(zone => zone.Intersect(window).WidthMw);
        var downMw = window.LowMw - zone.LowMw;
        var upMw = zone.HighMw - window.HighMw;
        if (Math.Min(downMw, upMw) <= 0)
        {
            return Finding(ConstraintKind.Ramp, zone.Intersect(window).WidthMw,
                $"{unit.Id} cannot ramp from either side of its prohibited zone, from {Mw(zone.LowMw)} to {Mw(zone.HighMw)}, "
                + $"to an allowed output between {Mw(limits.LowMw)} and {Mw(limits.HighMw)}.");
        }

        var rampMissMw = Math.Min(
            zone.LowMw >= limits.LowMw ? downMw : double.PositiveInfinity,
            zone.HighMw <= limits.HighMw ? upMw : double.PositiveInfinity);
        var (kind, cause, missMw) = double.IsFinite(rampMissMw)
            ? (ConstraintKind.Ramp, "ramp holds", rampMissMw)
            : (ConstraintKind.Zone, "limits hold", Math.Min(downMw, upMw));
        return Finding(kind, missMw,
            $"{unit.Id}'s {cause} it between {Mw(window.LowMw)} and {Mw(window.HighMw)}, inside its prohibited zone from "
            + $"{Mw(zone.LowMw)} to {Mw(zone.HighMw)}. It needs {Mw(missMw)} more room to reach an edge of the zone.");

        Diagnosis Finding(ConstraintKind what, double shortfallMw, string message) => new(interval, what, [unit.Id], shortfallMw, message);
    }
}

using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Swarm.Space;

/// <summary>A window is a closed range of output whose ends lie outside the unit's zones. It is empty if its width is negative.</summary>
internal static class Windows
{
    /// <summary>The residual at which a repair aims.</summary>
    public const double AimMw = 1e-9;

    /// <summary>The residual that a repair accepts where it can do no better: half of what a schedule may miss by.</summary>
    public const double SlackMw = Model.Tolerances.FeasibilityMw / 2;

    /// <summary>The aim for a sum of this size, whose rounding alone may pass <see cref="AimMw"/>.</summary>
    public static double AimFor(double totalMw) => Math.Min(SlackMw, AimMw + 1e-14 * Math.Abs(totalMw));

    public static double Clamp(this MwRange window, double outputMw) =>
        double.MinNative(double.MaxNative(outputMw, window.LowMw), window.HighMw);

    /// <summary>How far an output is from the nearer end of a range; negative outside it.</summary>
    public static double DepthOf(this MwRange range, double outputMw) => Math.Min(outputMw - range.LowMw, range.HighMw - outputMw);

    /// <summary>The zone whose inside holds an output, if there is one.</summary>
    public static MwRange? Around(this MwRange[] zones, double outputMw)
    {
        foreach (var zone in zones)
        {
            if (outputMw > zone.LowMw && outputMw < zone.HighMw)
            {
                return zone;
            }
        }

        return null;
    }

    /// <summary>Where a unit may be in the interval after one in which it is somewhere in this range.</summary>
    public static MwRange After(this UnitData unit, MwRange range) => new(range.LowMw - unit.FallMw, range.HighMw + unit.RiseMw);

    /// <summary>Where a unit may be in the interval before one in which it is somewhere in this range.</summary>
    public static MwRange Before(this UnitData unit, MwRange range) => new(range.LowMw - unit.RiseMw, range.HighMw + unit.FallMw);

    /// <summary>
    /// The part of a window that is within reach. It may go on by the slack, to get to the window at all or across a zone.
    /// </summary>
    public static MwRange Within(this MwRange window, MwRange reach, MwRange[] zones)
    {
        var strict = Intersect(window, reach, zones);
        var loose = Intersect(window, new MwRange(reach.LowMw - SlackMw, reach.HighMw + SlackMw), zones);
        return strict.WidthMw < 0 ? loose : new MwRange(
            strict.LowMw - loose.LowMw > 2 * SlackMw ? loose.LowMw : strict.LowMw,
            loose.HighMw - strict.HighMw > 2 * SlackMw ? loose.HighMw : strict.HighMw);
    }

    /// <summary>The stretch of a window, between zones, that is nearest to an output.</summary>
    public static MwRange StretchNearest(this MwRange window, double outputMw, MwRange[] zones)
    {
        var (lowMw, highMw) = window;
        foreach (var zone in zones)
        {
            if (zone.LowMw >= lowMw && zone.HighMw <= highMw)
            {
                (lowMw, highMw) = outputMw > (zone.LowMw + zone.HighMw) / 2 ? (zone.HighMw, highMw) : (lowMw, zone.LowMw);
            }
        }

        return new MwRange(lowMw, highMw);
    }

    private static MwRange Intersect(MwRange window, MwRange reach, MwRange[] zones)
    {
        var (lowMw, highMw) = (Math.Max(window.LowMw, reach.LowMw), Math.Min(window.HighMw, reach.HighMw));
        return new MwRange(zones.Around(lowMw)?.HighMw ?? lowMw, zones.Around(highMw)?.LowMw ?? highMw);
    }
}

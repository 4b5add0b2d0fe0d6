using System.Globalization;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.BranchAndBound.Curves;
using Dispatch.Core.Solvers.BranchAndBound.Schedules;

namespace Dispatch.Core.Solvers.BranchAndBound;

/// <summary>Says why a bus that is proven infeasible has no schedule.</summary>
internal static class Diagnoses
{
    private const int NamesInMessage = 8;

    /// <summary>For a unit that has no allowed output, whatever the demand.</summary>
    public static Diagnosis OfStrandedUnit(BusUnit unit, int interval)
    {
        var (id, state, reach, window) = (unit.Data.Id, unit.State, unit.Reach, unit.Window);
        if (state.MinMw > state.MaxMw + BusProblem.SlackMw)
        {
            return Finding(ConstraintKind.Max, state.MinMw - state.MaxMw,
                $"{id} must make at least {Mw(state.MinMw)}, but its availability or its limit for a start or stop allows only "
                + $"{Mw(state.MaxMw)}. Lower its minimum or take it offline.");
        }

        if (window.WidthMw < -BusProblem.SlackMw)
        {
            var miss = reach.HighMw < state.MinMw
                ? $"rise only to {Mw(reach.HighMw)}, which is {Mw(-window.WidthMw)} below its minimum of {Mw(state.MinMw)}"
                : $"fall only to {Mw(reach.LowMw)}, which is {Mw(-window.WidthMw)} above its maximum of {Mw(state.MaxMw)}";
            return Finding(ConstraintKind.Ramp, -window.WidthMw,
                $"{id}'s ramp lets it {miss}. Check its previous output, its ramp rate and its limits.");
        }

        var zone = unit.Data.Zones.First(zone => zone.HighMw > window.HighMw);
        var (downMw, upMw) = (window.LowMw - zone.LowMw, zone.HighMw - window.HighMw);
        var rampMissMw = Math.Min(
            zone.LowMw >= state.MinMw ? downMw : double.PositiveInfinity, zone.HighMw <= state.MaxMw ? upMw : double.PositiveInfinity);
        var (kind, cause, missMw) = double.IsFinite(rampMissMw)
            ? (ConstraintKind.Ramp, "ramp holds", rampMissMw)
            : (ConstraintKind.Zone, "limits hold", Math.Min(downMw, upMw));
        return Finding(kind, missMw,
            $"{id}'s {cause} it between {Mw(window.LowMw)} and {Mw(window.HighMw)}, inside its prohibited zone from {Mw(zone.LowMw)} to "
            + $"{Mw(zone.HighMw)}. It needs {Mw(missMw)} more room to reach an edge of the zone.");

        Diagnosis Finding(ConstraintKind what, double shortfallMw, string message) => new(interval, what, [id], shortfallMw, message);
    }

    /// <summary>For units that each have allowed outputs, no combination of which meets demand.</summary>
    public static Diagnosis OfBalance(Fleet fleet, Misses misses, SolveControl control)
    {
        if (Extremes.Delivering(fleet, Direction.Up, control) is { ShortfallMw: > 0 } most)
        {
            return OfCapacity(fleet.Bus, most);
        }

        return Extremes.Delivering(fleet, Direction.Down, control) is { ShortfallMw: < 0 } least
            ? OfMinimumGeneration(fleet.Bus, least)
            : OfZones(fleet, misses);
    }

    private static Diagnosis OfCapacity(BusProblem bus, WorkingSchedule most)
    {
        var message = $"Demand is {Mw(bus.DemandMw)}, but the online units can deliver at most {Delivery(bus, most)}: "
            + $"{Mw(most.ShortfallMw)} short."
            + Note("Ramps or zones hold back", Ids(bus, i => most.OutputMw[i] < bus.Units[i].State.MaxMw && most.IsAtEnd(i, Direction.Up)))
            + Note("Offline:", Ids(bus, i => !bus.Units[i].State.Online))
            + " Bring more capacity online or lower the demand.";
        return new Diagnosis(bus.Interval, ConstraintKind.Capacity, OnlineOrElseAll(bus), most.ShortfallMw, message);
    }

    private static Diagnosis OfMinimumGeneration(BusProblem bus, WorkingSchedule least)
    {
        var running = Ids(bus, i => least.OutputMw[i] > 0);
        var heldUp = Ids(bus, i => least.OutputMw[i] > bus.Units[i].State.MinMw && least.IsAtEnd(i, Direction.Down));
        var message = $"Demand is {Mw(bus.DemandMw)}, but the online units must deliver at least {Delivery(bus, least)}: "
            + $"{Mw(-least.ShortfallMw)} too much."
            + Note("Ramps or zones hold up", heldUp)
            + " Take a unit offline, lower a minimum or raise the demand.";
        var elements = running.Length > 0 ? running : OnlineOrElseAll(bus);
        return new Diagnosis(bus.Interval, ConstraintKind.MinimumGeneration, elements, -least.ShortfallMw, message);
    }

    private static Diagnosis OfZones(Fleet fleet, Misses misses)
    {
        var bus = fleet.Bus;
        var zoned = Ids(bus, fleet.HasGap);
        var nearest = new[] { bus.DemandMw - misses.ShortMw, bus.DemandMw + misses.OverMw }.Where(double.IsFinite).Select(Mw);
        var message = $"Demand of {Mw(bus.DemandMw)} can be met only with a unit inside a prohibited zone."
            + Note("Zones split the range of", zoned)
            + $" The nearest demand that can be met is {string.Join(" or ", nearest)}.";
        return new Diagnosis(bus.Interval, ConstraintKind.Zone, zoned, misses.NearestMw, message);
    }

    private static string Delivery(BusProblem bus, WorkingSchedule schedule)
    {
        var delivered = Mw(bus.DemandMw - schedule.ShortfallMw);
        return bus.Losses is { } losses ? $"{delivered} after {Mw(losses.LossesMw(schedule.OutputMw))} of losses" : delivered;
    }

    private static string[] OnlineOrElseAll(BusProblem bus) =>
        Ids(bus, i => bus.Units[i].State.Online) is { Length: > 0 } online ? online : Ids(bus, _ => true);

    private static string[] Ids(BusProblem bus, Func<int, bool> includes) =>
        [.. Enumerable.Range(0, bus.Units.Length).Where(includes).Select(i => bus.Units[i].Data.Id)];

    private static string Note(string opening, string[] ids) => ids.Length switch
    {
        0 => "",
        <= NamesInMessage => $" {opening} {string.Join(", ", ids)}.",
        _ => $" {opening} {string.Join(", ", ids[..NamesInMessage])} and {ids.Length - NamesInMessage} more.",
    };

    private static string Mw(double powerMw) =>
        powerMw.ToString(Math.Abs(powerMw) < 0.01 ? "0.#######" : "0.###", CultureInfo.InvariantCulture) + " MW";
}

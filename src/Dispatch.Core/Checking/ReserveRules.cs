using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;
using static Dispatch.Core.Checking.ViolationLog;

namespace Dispatch.Core.Checking;

/// <summary>That each reserve is covered, and that each unit could deliver its awards.</summary>
internal sealed class ReserveRules(Scenario scenario, Schedule schedule, ViolationLog log)
{
    private readonly HashSet<string>?[] eligibleUnits = [.. scenario.Reserves.Select(reserve => reserve.EligibleUnits?.ToHashSet())];

    /// <summary>The cost of the awards checked so far.</summary>
    public double Cost { get; private set; }

    public ReserveResult[]? CheckRequirements(int t) =>
        scenario.Reserves.Count == 0 ? null : [.. scenario.Reserves.Select((reserve, r) => CheckRequirement(t, r, reserve))];

    /// <returns>The unit's awards that are not zero, by reserve id; null where it has none.</returns>
    public Dictionary<string, double>? CheckAwards(int t, int i)
    {
        Dictionary<string, double>? awards = null;
        for (var r = 0; r < eligibleUnits.Length; r++)
        {
            if (AwardMw(t, r, i) is var awardMw and not 0)
            {
                (awards ??= [])[scenario.Reserves[r].Id] = awardMw;
                CheckAward(t, r, i, awardMw);
                CheckResponse(t, scenario.Reserves[r], i);
            }
        }

        if (awards is not null && scenario.IsOnline(t, i))
        {
            var outputMw = schedule.OutputMw[t][i];
            CheckRoom(t, i, ReserveDirection.Up, CeilingMw(t, i) - outputMw);
            CheckRoom(t, i, ReserveDirection.Down, outputMw - scenario.MinMw(t, i));
        }

        return awards;
    }

    private ReserveResult CheckRequirement(int t, int r, Reserve reserve)
    {
        var (requiredMw, awardedMw) = (reserve.RequirementMw[t], schedule.ReserveMw?[t][r].Sum() ?? 0);
        if (Exceeds(requiredMw - awardedMw))
        {
            log.Add(t, ConstraintKind.ReserveShortfall, [reserve.Id], requiredMw - awardedMw,
                $"Reserve {reserve.Id} has {awardedMw:0.######} MW of the {requiredMw} MW required.", log.Prices.ReserveShortfallPerMwh);
        }

        return new ReserveResult(reserve.Id, requiredMw, awardedMw, PricePerMwh: null);
    }

    private void CheckAward(int t, int r, int i, double awardMw)
    {
        var (reserve, id) = (scenario.Reserves[r], scenario.Units[i].Id);
        var offer = reserve.Offers?.GetValueOrDefault(id);
        Cost += (offer?.PricePerMwh ?? 0) * awardMw * scenario.IntervalHours;
        var mayProvide = scenario.IsOnline(t, i) && eligibleUnits[r]?.Contains(id) != false;
        var mostMw = mayProvide ? offer?.MaxMw ?? double.PositiveInfinity : 0;
        var outsideMw = Math.Max(-awardMw, awardMw - mostMw);
        if (Exceeds(outsideMw))
        {
            log.Add(t, ConstraintKind.ReserveAward, [id, reserve.Id], outsideMw,
                $"{id} holds {awardMw:0.######} MW of reserve {reserve.Id}, "
                + (mayProvide ? "which is outside what it offers." : "but is offline or not eligible."));
        }
    }

    private void CheckResponse(int t, Reserve reserve, int i)
    {
        var unit = scenario.Units[i];
        var rateMwPerHour = reserve.Direction == ReserveDirection.Up ? unit.Ramp?.UpMwPerHour : unit.Ramp?.DownMwPerHour;
        if (rateMwPerHour * reserve.ResponseMinutes / 60 is not { } reachMw)
        {
            return;
        }

        var heldMw = HeldMw(t, i, other => other.Direction == reserve.Direction && other.ResponseMinutes <= reserve.ResponseMinutes);
        if (Exceeds(heldMw - reachMw))
        {
            log.Add(t, ConstraintKind.ReserveAward, [unit.Id, reserve.Id], heldMw - reachMw,
                $"{unit.Id} holds {heldMw:0.######} MW of reserve due within {reserve.ResponseMinutes} minutes, "
                + $"but can ramp only {reachMw:0.######} MW in that time.");
        }
    }

    private void CheckRoom(int t, int i, ReserveDirection direction, double roomMw)
    {
        var (id, heldMw) = (scenario.Units[i].Id, HeldMw(t, i, reserve => reserve.Direction == direction));
        if (heldMw > 0 && Exceeds(heldMw - roomMw))
        {
            log.Add(t, ConstraintKind.ReserveAward, [id], heldMw - roomMw,
                $"{id} holds {heldMw:0.######} MW of {(direction == ReserveDirection.Up ? "up" : "down")} reserve, "
                + $"but is {roomMw:0.######} MW from its limit.");
        }
    }

    /// <summary>A unit that is starting or about to stop cannot deliver reserve beyond the limit that then holds.</summary>
    private double CeilingMw(int t, int i)
    {
        var ramp = scenario.Units[i].Ramp;
        var startupMw = scenario.IsOnline(t - 1, i) ? null : ramp?.StartupMaxMw;
        var shutdownMw = t + 1 == scenario.IntervalCount || scenario.IsOnline(t + 1, i) ? null : ramp?.ShutdownMaxMw;
        return Math.Min(scenario.MaxMw(t, i), Math.Min(startupMw ?? double.PositiveInfinity, shutdownMw ?? double.PositiveInfinity));
    }

    private double HeldMw(int t, int i, Func<Reserve, bool> counts) =>
        scenario.Reserves.Select((reserve, r) => counts(reserve) ? AwardMw(t, r, i) : 0).Sum();

    private double AwardMw(int t, int r, int i) => schedule.ReserveMw?[t][r][i] ?? 0;
}

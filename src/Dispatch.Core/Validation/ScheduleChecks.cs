using Dispatch.Core.Model;

namespace Dispatch.Core.Validation;

/// <summary>That an evaluation's schedule can be read for every element and interval. Its feasibility is the checker's business.</summary>
internal static class ScheduleChecks
{
    public static void Check(EvaluationRequest request, SystemIndex index, SeriesChecks series, FaultList faults)
    {
        var plantIds = index.Units.Keys.Union(index.Stores.Keys).ToDictionary(id => id);
        foreach (var (id, outputMw, pointer) in faults.ResolveKeys(plantIds, request.Schedule, "unit or store", "/schedule"))
        {
            var curves = index.Units.GetValueOrDefault(id)?.Emissions?.Values ?? [];
            var rates = curves.Select(curve => curve.Exponential?.Rate);
            series.Check(outputMw, pointer, Allowed.Power, mw => rates.Any(rate => rate * mw > 2 * UnitChecks.LargestExponent)
                ? $"{mw} MW is so far outside the unit's range that its emissions cannot be worked out."
                : null);
        }

        foreach (var id in plantIds.Keys.Where(id => !request.Schedule.ContainsKey(id) && !IsNeverOnline(request, index, id)))
        {
            faults.Add(Pointers.Child("/schedule", id), $"The schedule has no output for {Spelling.Quote(id)}.");
        }

        CheckAwards(request, index, series, faults);
        foreach (var (field, byBus) in new[] { ("/unservedMw", request.UnservedMw), ("/surplusMw", request.SurplusMw) })
        {
            foreach (var (_, amountMw, pointer) in faults.ResolveKeys(index.Buses, byBus, "bus", field))
            {
                series.Check(amountMw, pointer, Allowed.PowerFromZero);
            }
        }
    }

    private static void CheckAwards(EvaluationRequest request, SystemIndex index, SeriesChecks series, FaultList faults)
    {
        if (request is { Reserves.Count: > 0, ReserveSchedule: null })
        {
            faults.Add("/reserveSchedule", "The request has reserves, so give their awards in MW, by reserve id and then unit id.");
        }

        var reserveIds = (request.Reserves ?? []).Select(reserve => reserve.Id).Distinct().ToDictionary(id => id);
        foreach (var (_, awards, reservePointer) in faults.ResolveKeys(reserveIds, request.ReserveSchedule, "reserve", "/reserveSchedule"))
        {
            foreach (var (_, awardMw, pointer) in faults.ResolveKeys(index.Units, awards, "unit", reservePointer))
            {
                series.Check(awardMw, pointer, Allowed.PowerFromZero);
            }
        }
    }

    private static bool IsNeverOnline(JobRequest request, SystemIndex index, string id) =>
        index.Units.TryGetValue(id, out var unit)
        && !(request.Conditions?.GetValueOrDefault(id)?.Online?.Values.Contains(true) ?? unit.Online ?? true);
}

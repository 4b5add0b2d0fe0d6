using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;

namespace Dispatch.Core.Validation;

/// <summary>That a job's conditions name elements of its system, and only narrow their limits.</summary>
internal sealed class ConditionChecks(SystemIndex index, SeriesChecks series, FaultList faults)
{
    public void Check(JobRequest request)
    {
        foreach (var (unit, conditions, pointer) in faults.ResolveKeys(index.Units, request.Conditions, "unit", "/conditions"))
        {
            CheckUnit(unit, conditions, pointer);
        }

        foreach (var (line, conditions, pointer) in faults.ResolveKeys(index.Lines, request.LineConditions, "line", "/lineConditions"))
        {
            CheckLine(line, conditions, pointer);
        }

        var stores = faults.ResolveKeys(index.Stores, request.StorageConditions, "store", "/storageConditions");
        foreach (var (store, conditions, pointer) in stores)
        {
            Report($"{pointer}/initialEnergyMwh", StorageValidator.EnergyComplaint(store, conditions.InitialEnergyMwh));
            Report($"{pointer}/finalEnergyMwh", StorageValidator.EnergyComplaint(store, conditions.FinalEnergyMwh.Value));
        }
    }

    private void CheckUnit(Unit unit, UnitConditions conditions, string pointer)
    {
        if (conditions.PreviousMw.Value is { } previousMw && !Allowed.Power.Contains(previousMw))
        {
            faults.Add($"{pointer}/previousMw", Allowed.Power.Complaint(previousMw));
        }

        series.CheckLength(conditions.Offer, $"{pointer}/offer");
        for (var t = 0; t < conditions.Offer?.Values.Count; t++)
        {
            UnitChecks.CheckOffer(unit, conditions.Offer[t], SeriesChecks.PointerAt(conditions.Offer, $"{pointer}/offer", t), faults);
        }

        var readable = series.CheckLength(conditions.Online, $"{pointer}/online");
        readable &= series.Check(conditions.MinMw, $"{pointer}/minMw", Allowed.Power);
        readable &= series.Check(conditions.MaxMw, $"{pointer}/maxMw", Allowed.Power);
        readable &= series.Check(conditions.AvailableMw, $"{pointer}/availableMw", Allowed.Power);
        if (readable)
        {
            var intervals = conditions.Online?.Length ?? conditions.MinMw?.Length ?? conditions.MaxMw?.Length
                ?? conditions.AvailableMw?.Length ?? 1;
            faults.AddRange(Enumerable.Range(0, intervals)
                .Where(t => conditions.Online?[t] ?? unit.Online ?? true)
                .SelectMany(t => RangeFaults(unit, conditions, pointer, t))
                .DistinctBy(fault => fault.Field)
                .Select(fault => new Fault(
                    SeriesChecks.PointerAt(fault.Series, $"{pointer}/{fault.Field}", fault.Interval), fault.Detail)));
        }
    }

    /// <summary>Only for an interval in which the unit is online: an offline unit's limits are often written as zero.</summary>
    private static IEnumerable<(string Field, Series<double> Series, int Interval, string Detail)> RangeFaults(
        Unit unit, UnitConditions conditions, string pointer, int t)
    {
        var floorMw = conditions.MinMw?[t] ?? unit.MinMw;
        if (conditions.MinMw is { } min && (min[t] < unit.MinMw || min[t] > unit.MaxMw))
        {
            yield return ("minMw", min, t,
                $"{min[t]} MW is outside the unit's range of {unit.MinMw} to {unit.MaxMw} MW. Conditions only narrow limits.");
        }

        if (conditions.MaxMw is { } max && max[t] > unit.MaxMw)
        {
            yield return ("maxMw", max, t, $"{max[t]} MW is above the unit's maxMw of {unit.MaxMw}. Conditions only narrow limits.");
        }

        foreach (var (field, ceiling) in new[] { ("maxMw", conditions.MaxMw), ("availableMw", conditions.AvailableMw) })
        {
            if (ceiling is not null && ceiling[t] < floorMw)
            {
                yield return (field, ceiling, t,
                    $"{ceiling[t]} MW is below the unit's minimum of {floorMw} MW. To stop it, set {pointer}/online to false.");
            }
        }
    }

    private void CheckLine(Line line, LineConditions conditions, string pointer)
    {
        series.CheckLength(conditions.InService, $"{pointer}/inService");
        CheckDerating(conditions.LimitMw, line.LimitMw, $"{pointer}/limitMw");
        CheckDerating(conditions.EmergencyLimitMw, line.EmergencyLimitMw ?? line.LimitMw, $"{pointer}/emergencyLimitMw");
        if (line.InService == false && conditions.InService?.Values.Contains(true) == true)
        {
            Report($"{pointer}/inService", LineValidator.ZeroReactanceComplaint(line));
        }
    }

    private void CheckDerating(Series<double>? limitMw, double? ownMw, string pointer) => series.Check(
        limitMw,
        pointer,
        Allowed.NumberFromZero,
        mw => mw > ownMw ? $"{mw} MW is above the line's own {ownMw} MW. Conditions only narrow limits." : null);

    private void Report(string pointer, string? complaint)
    {
        if (complaint is not null)
        {
            faults.Add(pointer, complaint);
        }
    }
}

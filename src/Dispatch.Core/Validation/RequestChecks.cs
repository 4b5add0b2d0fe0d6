using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;

namespace Dispatch.Core.Validation;

/// <summary>Everything in a request but its system.</summary>
internal static class RequestChecks
{
    private static readonly JobRequestValidator RequestRules = new();
    private static readonly SolverOptionsValidator SolverRules = new();
    private static readonly PenaltyPricesValidator PenaltyRules = new();
    private static readonly ReserveValidator ReserveRules = new();
    private static readonly ReserveOfferValidator ReserveOfferRules = new();
    private static readonly EmissionPolicyValidator PolicyRules = new();

    /// <summary>What can be told without the system.</summary>
    public static void CheckAlone(JobRequest request, SeriesChecks series, FaultList faults)
    {
        faults.Apply(RequestRules, request, "");
        faults.Apply(SolverRules, request.Solver, "/solver");
        faults.AddRange(request.Solver is { } options ? SwarmChecks.Faults(options) : []);
        faults.Apply(PenaltyRules, request.PenaltyPrices, "/penaltyPrices");
        series.Check(request.DemandMw, "/demandMw", Allowed.Power);
        foreach (var (k, tag) in (request.Tags ?? []).Index())
        {
            if (Names.Complaint(tag) is { } complaint)
            {
                faults.Add($"/tags/{k}", complaint);
            }
        }
    }

    public static void CheckAgainst(JobRequest request, PowerSystem system, SystemIndex index, SeriesChecks series, FaultList faults)
    {
        CheckDemand(request, system, faults);
        if (system.Network is null)
        {
            RefuseWithoutNetwork(request, faults);
            request = request with { LineConditions = null };
        }
        else
        {
            foreach (var (_, demandMw, pointer) in faults.ResolveKeys(index.Buses, request.BusDemandMw, "bus", "/busDemandMw"))
            {
                series.Check(demandMw, pointer, Allowed.Power);
            }

            faults.IndexById(request.Contingencies, contingency => contingency.Line, "/contingencies", "line");
            foreach (var (k, contingency) in (request.Contingencies ?? []).Index())
            {
                faults.Resolve(index.Lines, contingency.Line, "line", $"/contingencies/{k}/line");
            }
        }

        new ConditionChecks(index, series, faults).Check(request);
        faults.IndexById(request.Reserves, reserve => reserve.Id, "/reserves");
        foreach (var (r, reserve) in (request.Reserves ?? []).Index())
        {
            CheckReserve(reserve, $"/reserves/{r}", index, series, faults);
        }

        var pollutants = system.Units.SelectMany(unit => unit.Emissions?.Keys ?? []).Distinct().ToDictionary(name => name);
        var policies = faults.ResolveKeys(pollutants, request.EmissionPolicies, "emission curve for", "/emissionPolicies");
        foreach (var (_, policy, pointer) in policies)
        {
            faults.Apply(PolicyRules, policy, pointer);
        }
    }

    private static void CheckDemand(JobRequest request, PowerSystem system, FaultList faults)
    {
        if (system.Network is not { } network)
        {
            if (request.DemandMw is null)
            {
                faults.Add("/demandMw", "demandMw is required for a system without a network: one number, or one for each interval.");
            }

            return;
        }

        // Where demands nearly cancel, scaling them would blow rounding up into whole MW.
        var (netMw, grossMw) = (network.Buses.Sum(bus => bus.DemandMw), network.Buses.Sum(bus => Math.Abs(bus.DemandMw)));
        if (request.DemandMw is not null && Math.Abs(netMw) <= Math.Max(Tolerances.FeasibilityMw, 1e-6 * grossMw))
        {
            faults.Add("/demandMw", "The buses' demands add up to zero, so they cannot be scaled to this total. Use busDemandMw.");
        }
    }

    private static void RefuseWithoutNetwork(JobRequest request, FaultList faults)
    {
        (string Field, bool IsUsed)[] fields =
        [
            ("busDemandMw", request.BusDemandMw?.Count > 0),
            ("lineConditions", request.LineConditions?.Count > 0),
            ("contingencies", request.Contingencies?.Count > 0),
            ("allLineContingencies", request.AllLineContingencies == true),
        ];
        foreach (var (field, _) in fields.Where(field => field.IsUsed))
        {
            faults.Add($"/{field}", $"{field} needs a system with a network.");
        }
    }

    private static void CheckReserve(Reserve reserve, string pointer, SystemIndex index, SeriesChecks series, FaultList faults)
    {
        faults.Apply(ReserveRules, reserve, pointer);
        series.Check(reserve.RequirementMw, $"{pointer}/requirementMw", Allowed.PowerFromZero);
        var eligible = faults.IndexById(reserve.EligibleUnits, id => id, $"{pointer}/eligibleUnits", field: "");
        foreach (var (k, id) in (reserve.EligibleUnits ?? []).Index())
        {
            faults.Resolve(index.Units, id, "unit", $"{pointer}/eligibleUnits/{k}");
        }

        foreach (var (unit, offer, at) in faults.ResolveKeys(index.Units, reserve.Offers, "unit", $"{pointer}/offers"))
        {
            faults.Apply(ReserveOfferRules, offer, at);
            if (reserve.EligibleUnits is not null && !eligible.ContainsKey(unit.Id))
            {
                faults.Add(at, $"Unit {Spelling.Quote(unit.Id)} has an offer, but is not among eligibleUnits.");
            }
        }
    }
}

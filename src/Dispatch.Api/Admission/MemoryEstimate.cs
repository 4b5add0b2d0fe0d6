using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;

namespace Dispatch.Api.Admission;

/// <summary>
/// The heap that work will take, from its size alone. Each figure is a measured one with about a third added. The benchmark
/// "service-memory" measures them, and fails where a change to the solvers has outgrown one.
/// </summary>
internal static class MemoryEstimate
{
    private const long BytesPerBodyByte = 18;

    /// <summary>A row is a unit, reserve award, store, bus, line, link, bid or constraint in one interval.</summary>
    private const long EvaluationRowBytes = 230, SolveRowBytes = 380, PollutantRowBytes = 100;

    /// <summary>What one interval of these adds to a program that spans the horizon.</summary>
    private const long CoupledStoreBytes = 2_400, CoupledUnitBytes = 1_700, CoupledAwardBytes = 1_500, CoupledPieceBytes = 500;

    /// <summary>What one interval of these adds to any program. A commitment is that of one unit.</summary>
    private const long LossyLineBytes = 5_500, LinkBytes = 600, BidBandBytes = 100, CommitmentBytes = 500;

    /// <summary>For each pair of constraints in an interval. Those that share units fill in the program's factor.</summary>
    private const long ConstraintPairBytes = 165;

    /// <summary>For each constraint in an interval, and for each of its weights.</summary>
    private const long ConstraintBytes = 7_000, WeightBytes = 100;

    /// <summary>For each pair of a line and an outage.</summary>
    private const long OutageFactorBytes = 11;

    /// <summary>For each particle, unit and interval, on each thread.</summary>
    private const long SwarmPositionBytes = 32;

    /// <summary>For each entry of the loss matrix.</summary>
    private const long LossTermBytes = 48;

    private const long BaseBytes = 4_000_000;

    public static long OfBody(long bodyBytes) => BytesPerBodyByte * bodyBytes;

    public static long OfEvaluation(Scenario scenario) => OfRows(scenario, EvaluationRowBytes);

    public static SolveMemory OfSolve(Scenario scenario)
    {
        var request = scenario.Request;
        var system = scenario.System;
        long intervals = scenario.IntervalCount;
        long stores = system.Storage?.Count ?? 0;
        var swarmBytes = SwarmPositionBytes * (request.Solver?.Particles ?? 0) * system.Units.Count * intervals;
        var certain = OfRows(scenario, SolveRowBytes) + (CoupledStoreBytes * stores * intervals) + swarmBytes;

        var isCoupled = intervals > 1
            && (stores > 0 || request.EmissionPolicies is { Count: > 0 } || system.Units.Any(unit => unit.Ramp is not null));
        var coupledBytes = !isCoupled ? 0 : intervals * system.Units.Sum(unit => CoupledUnitBytes
            + (CoupledAwardBytes * (request.Reserves?.Count ?? 0))
            + (CoupledPieceBytes * Pieces(unit, request.Conditions?.GetValueOrDefault(unit.Id))));
        long lines = system.Network?.Lines.Count ?? 0;
        var outages = request.AllLineContingencies == true ? lines : request.Contingencies?.Count ?? 0;
        var moreSwarms = Math.Min(request.Solver?.Runs ?? 1, request.Solver?.Threads ?? Environment.ProcessorCount) - 1;
        var marketBytes = intervals * OfMarketInterval(request, system);
        return new(certain, certain + coupledBytes + marketBytes + (OutageFactorBytes * lines * outages) + (swarmBytes * moreSwarms));
    }

    private static long OfMarketInterval(JobRequest request, PowerSystem system)
    {
        var lossyLines = request.LineLosses == true ? system.Network?.Lines.Count(line => line.Resistance > 0) ?? 0 : 0;
        var bands = request.Bids?.Sum(bid => (long)bid.Bands.Values.Max(list => list.Count)) ?? 0;
        var committed = request.CommitUnits == true ? system.Units.Count(unit => unit.Commitment is not null) : 0;
        var constraints = request.Constraints ?? [];
        var weights = constraints.Sum(row => (long)(row.Units?.Count ?? 0) + (row.Lines?.Count ?? 0) + (row.Links?.Count ?? 0));
        long inEachInterval = constraints.Count(row => row.Over != ConstraintSpan.Horizon);
        return (LossyLineBytes * lossyLines) + (LinkBytes * (system.Network?.Links?.Count ?? 0)) + (BidBandBytes * bands)
            + (CommitmentBytes * committed) + (WeightBytes * weights)
            + (inEachInterval * (ConstraintBytes + (ConstraintPairBytes * inEachInterval)));
    }

    private static long OfRows(Scenario scenario, long rowBytes)
    {
        var system = scenario.System;
        var rows = (system.Units.Count * (1L + (scenario.Request.Reserves?.Count ?? 0))) + (system.Storage?.Count ?? 0)
            + (system.Network?.Buses.Count ?? 0) + (system.Network?.Lines.Count ?? 0) + (system.Network?.Links?.Count ?? 0)
            + (scenario.Request.Bids?.Count ?? 0) + (scenario.Request.Constraints?.Count ?? 0);
        var pollutantRows = system.Units.Sum(unit => (long)(unit.Emissions?.Count ?? 0));
        var lossTerms = system.Losses is null ? 0 : (long)system.Units.Count * system.Units.Count;
        var intervalBytes = (rowBytes * rows) + (PollutantRowBytes * pollutantRows);
        return BaseBytes + (LossTermBytes * lossTerms) + (scenario.IntervalCount * intervalBytes);
    }

    /// <summary>The bands, fuels, zones and valve points into which the unit's curve falls.</summary>
    private static long Pieces(Unit unit, UnitConditions? conditions)
    {
        var bands = Math.Max(unit.Offer?.Bands.Count ?? 0, conditions?.Offer?.Values.Max(offer => offer.Bands.Count) ?? 0);
        var valvePoints = Math.Abs(unit.Cost?.ValvePoint?.Frequency ?? 0) * (unit.MaxMw - unit.MinMw) / Math.PI;
        return bands + (unit.Fuels?.Count ?? 0) + (unit.ProhibitedZones?.Count ?? 0) + (long)valvePoints;
    }
}

/// <param name="CertainBytes">What the result and the stores take. A job is refused where the node lacks this much.</param>
/// <param name="PossibleBytes">What it takes if all its limits bind. This much is set aside, or all that the node has.</param>
internal readonly record struct SolveMemory(long CertainBytes, long PossibleBytes);

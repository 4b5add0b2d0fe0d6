using Dispatch.Core.Model;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.Swarm;

/// <summary>
/// A seeded request that is known to have a schedule: the schedule is drawn first, and demand, ramps and lines are fitted to it.
/// </summary>
internal sealed class PlantedRequest
{
    private readonly Random random;
    private readonly int intervals;

    /// <summary>The most by which a ramp or a line's limit passes what the schedule needs, as a fraction.</summary>
    private readonly double room;
    private readonly Dictionary<string, Series<double>> schedule = [];

    public PlantedRequest(int seed, int intervals, bool hasNetwork, double room = 0.3)
    {
        (random, this.intervals, this.room) = (new Random(seed), intervals, room);
        var system = new RandomBus(seed).Request(leastUnits: 2, mostUnits: 10).System!;
        var conditions = system.Units.ToDictionary(unit => unit.Id, _ => new UnitConditions { Online = MostlyTrue() });
        Request = new JobRequest
        {
            System = system with { Units = [.. system.Units.Select(unit => Plant(unit, conditions[unit.Id].Online!))] },
            Conditions = conditions,
            DemandMw = new double[intervals],
        };
        var demandMw = Evaluate(Request).Intervals.Select(interval => interval.MismatchMw).ToArray();
        Request = Request with { DemandMw = demandMw };
        if (hasNetwork && demandMw.Min() > 0)
        {
            Request = WithLimits(WithNetwork(Request));
        }
    }

    public JobRequest Request { get; }

    /// <summary>The checker's view of the planted schedule.</summary>
    public Evaluation Planted => Evaluate(Request);

    private Unit Plant(Unit unit, Series<bool> online)
    {
        var (walkMw, stepMw) = (new double[intervals + 1], (unit.MaxMw - unit.MinMw) * Between(0.05, 0.5));
        var outputMw = Between(unit.MinMw, unit.MaxMw);
        for (var t = 0; t <= intervals; t++)
        {
            outputMw = Math.Clamp(outputMw + Between(-stepMw, stepMw), unit.MinMw, unit.MaxMw);
            walkMw[t] = unit.ProhibitedZones!.FirstOrDefault(zone => zone.FromMw < outputMw && outputMw < zone.ToMw)?.ToMw ?? outputMw;
        }

        schedule[unit.Id] = walkMw.Skip(1).Select((mw, t) => online[t] ? mw : 0).ToArray();
        var neededMw = walkMw.Zip(walkMw.Skip(1), (before, after) => Math.Abs(after - before)).Max();
        var ramp = new Ramp { PreviousMw = walkMw[0], UpMwPerHour = WithRoom(neededMw), DownMwPerHour = WithRoom(neededMw) };
        return unit with { Online = null, Ramp = random.NextDouble() < 0.8 ? ramp : null };
    }

    /// <summary>A ring, so that any one line can be lost, with chords that may shift phase or be out of service.</summary>
    private JobRequest WithNetwork(JobRequest request)
    {
        var count = random.Next(3, 9);
        Line Joining(string id, int from, int to) =>
            new() { Id = id, From = $"{from}", To = $"{to % count}", Reactance = Between(0.02, 0.3) };
        var ring = Enumerable.Range(0, count).Select(bus => Joining($"R{bus}", bus, bus + 1));
        var chords = Enumerable.Range(0, random.Next(count))
            .Select(bus => Joining($"C{bus}", bus, bus + 2) with { ShiftDegrees = random.Next(3) == 0 ? 2 : null })
            .ToList();
        var network = new Network
        {
            BaseMva = 100,
            Buses = [.. Enumerable.Range(0, count).Select(bus => new Bus { Id = $"{bus}", DemandMw = bus == 0 ? 1 : random.Next(3) })],
            Lines = [.. ring, .. chords],
        };
        var units = request.System!.Units.Select(unit => unit with { Bus = $"{random.Next(count)}" });
        return request with
        {
            System = request.System with { Network = network, Units = [.. units] },
            LineConditions = chords.ToDictionary(line => line.Id, _ => new LineConditions { InService = MostlyTrue() }),
        };
    }

    private JobRequest WithLimits(JobRequest request)
    {
        var network = request.System!.Network!;
        var lost = network.Lines.Where(line => line.Id[0] == 'R' && random.Next(4) == 0).Select(line => line.Id).ToList();
        var intact = Evaluate(request).Intervals;
        var afterOutages = lost.SelectMany(id => Evaluate(WithoutLine(request, id)).Intervals).Concat(intact).ToList();
        var lines = network.Lines.Select(line => line with
        {
            LimitMw = WithRoom(LargestFlowMw(intact, line.Id)),
            EmergencyLimitMw = WithRoom(LargestFlowMw(afterOutages, line.Id)),
        });
        return request with
        {
            System = request.System with { Network = network with { Lines = [.. lines] } },
            Contingencies = lost.ConvertAll(id => new Contingency { Line = id }),
        };
    }

    private static double LargestFlowMw(IEnumerable<IntervalResult> intervals, string id) =>
        intervals.Max(interval => Math.Abs(interval.Lines!.FirstOrDefault(line => line.Id == id)?.FlowMw ?? 0));

    private static JobRequest WithoutLine(JobRequest request, string id) => request with
    {
        LineConditions = new Dictionary<string, LineConditions>(request.LineConditions!) { [id] = new() { InService = false } },
    };

    private Evaluation Evaluate(JobRequest request) => Evaluator.Evaluate(Requests.Validate(new EvaluationRequest
    {
        System = request.System,
        DemandMw = request.DemandMw,
        Conditions = request.Conditions,
        LineConditions = request.LineConditions,
        Contingencies = request.Contingencies,
        Schedule = schedule,
    }));

    private bool[] MostlyTrue() => Array.ConvertAll(new bool[intervals], _ => random.NextDouble() < 0.92);

    private double WithRoom(double neededMw) => neededMw * (1 + Between(0, room));

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();
}

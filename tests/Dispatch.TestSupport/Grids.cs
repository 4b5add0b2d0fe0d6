using Dispatch.Core;
using Dispatch.Core.Model;

namespace Dispatch.TestSupport;

/// <summary>Flows and limits for made-up grids. The flows are the checker's, so they owe nothing to the solvers.</summary>
public static class Grids
{
    /// <summary>By line id. What the outputs leave unbalanced is spread over the demand.</summary>
    public static Dictionary<string, double> FlowsMw(PowerSystem system, IEnumerable<double> outputMw)
    {
        var schedule = system.Units.Zip(outputMw).ToDictionary(pair => pair.First.Id, pair => new Series<double>(pair.Second));
        var evaluation = Evaluator.Evaluate(Requests.Validate(new EvaluationRequest { System = system, Schedule = schedule }));
        return (evaluation.Intervals[0].Lines ?? []).ToDictionary(line => line.Id, line => line.FlowMw);
    }

    /// <summary>
    /// Limits every line to what it carries when all units run at the same share of their range, times a factor and plus a margin.
    /// That schedule stays feasible, while a cheap one runs into many limits.
    /// </summary>
    public static PowerSystem Congested(PowerSystem system, double factor, double marginMw)
    {
        var network = system.Network ?? throw new ArgumentException("The system has no network.", nameof(system));
        var online = system.Units.Where(unit => unit.Online != false).ToList();
        var share = (network.Buses.Sum(bus => bus.DemandMw) - online.Sum(unit => unit.MinMw)) / online.Sum(unit => unit.MaxMw - unit.MinMw);
        var flowsMw = FlowsMw(system, system.Units.Select(unit => unit.Online == false ? 0 : double.Lerp(unit.MinMw, unit.MaxMw, share)));
        var lines = network.Lines.Select(line => line with
        {
            LimitMw = factor * Math.Abs(flowsMw.GetValueOrDefault(line.Id)) + marginMw,
            EmergencyLimitMw = null,
            MinAngleDegrees = null,
            MaxAngleDegrees = null,
        });
        return system with { Network = network with { Lines = [.. lines] } };
    }
}

using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using static Dispatch.Core.Checking.ViolationLog;

namespace Dispatch.Core.Checking;

/// <summary>Emergency limits after the outage of each line that the request secures against.</summary>
internal sealed class ContingencyRules(Scenario scenario, ViolationLog log)
{
    /// <summary>A flow this close to its limit counts as held by it.</summary>
    private const double BindingMarginMw = 1e-5;

    private readonly int[] outages = OutagesOf(scenario);
    private readonly SortedSet<int> skipped = [];
    private readonly List<BindingContingency> binding = [];

    public IReadOnlyList<BindingContingency>? Binding => outages.Length > 0 ? [.. binding.OrderBy(entry => entry.Interval)] : null;

    public IReadOnlyList<string>? Skipped =>
        scenario.Request.AllLineContingencies == true ? [.. skipped.Select(line => scenario.Lines[line].Id)] : null;

    /// <param name="flowMw">[interval][line] in the intact grid.</param>
    public void Check(Topology topology, DcPowerFlow powerFlow, double[][] flowMw)
    {
        if (outages.Length == 0)
        {
            return;
        }

        var lines = Enumerable.Range(0, scenario.Lines.Count);
        var limitMw = topology.Intervals.ToDictionary(
            t => t, t => lines.Select(l => topology.InService[l] ? scenario.EmergencyLimitMw(t, l) : double.PositiveInfinity).ToArray());
        var (transferMw, share) = (new double[scenario.BusCount], new double[scenario.Lines.Count]);
        foreach (var outage in outages.Where(line => topology.InService[line]))
        {
            if (topology.IsBridge[outage] || !TryShareOutFlow(topology, powerFlow, outage, transferMw, share))
            {
                skipped.Add(outage);
                continue;
            }

            foreach (var t in topology.Intervals)
            {
                CheckOutage(t, outage, flowMw[t], share, limitMw[t]);
            }
        }
    }

    /// <summary>
    /// The share of the lost line's flow that each line takes on. Sending z MW between its ends puts φ·z on it, and it carries
    /// just that transfer, as if it were gone, when f + φ·z = z. So each line gains its own φ times f / (1 − φ of the lost line).
    /// </summary>
    /// <returns>False where the rest of the grid can carry nothing between the line's ends.</returns>
    public static bool TryShareOutFlow(Topology topology, DcPowerFlow powerFlow, int outage, double[] transferMw, double[] share)
    {
        // As large as a line's flow, so that the power flow's accuracy in MW carries over to the flows after the outage.
        const double ProbeMw = 100;
        Array.Clear(transferMw);
        Array.Clear(share);
        (transferMw[topology.FromBus[outage]], transferMw[topology.ToBus[outage]]) = (ProbeMw, -ProbeMw);
        powerFlow.Balance(transferMw, share);
        var divertedMw = ProbeMw - share[outage];
        for (var l = 0; l < share.Length; l++)
        {
            share[l] /= divertedMw;
        }

        share[outage] = -1;
        return Math.Abs(divertedMw) > 1e-12 * ProbeMw;
    }

    private static int[] OutagesOf(Scenario scenario)
    {
        var named = (scenario.Request.Contingencies ?? []).Select(contingency => contingency.Line).ToHashSet();
        var all = scenario.Request.AllLineContingencies == true;
        return all || named.Count > 0
            ? [.. Enumerable.Range(0, scenario.Lines.Count).Where(l => all || named.Contains(scenario.Lines[l].Id))]
            : [];
    }

    private void CheckOutage(int t, int outage, double[] flowMw, double[] share, double[] limitMw)
    {
        var lostMw = flowMw[outage];
        for (var l = 0; l < flowMw.Length; l++)
        {
            var afterMw = flowMw[l] + share[l] * lostMw;
            if (!(Math.Abs(afterMw) < limitMw[l] - BindingMarginMw) && l != outage)
            {
                Record(t, outage, l, flowMw[l], afterMw, limitMw[l]);
            }
        }
    }

    private void Record(int t, int outage, int line, double beforeMw, double afterMw, double limitMw)
    {
        var (lostId, lineId, excessMw) = (scenario.Lines[outage].Id, scenario.Lines[line].Id, Math.Abs(afterMw) - limitMw);
        if (Exceeds(excessMw))
        {
            log.Add(t, ConstraintKind.Contingency, [lineId, lostId], excessMw,
                $"With line {lostId} out, line {lineId} carries {Math.Abs(afterMw):0.######} MW, "
                + $"above its emergency limit of {limitMw} MW.",
                log.Prices.LineOverloadPerMwh);
        }

        // A line at its everyday limit that the outage leaves alone is not held by the outage.
        var outageMatters = Exceeds(Math.Abs(afterMw - beforeMw)) || limitMw != scenario.LimitMw(t, line);
        if (outageMatters && binding.Count < Limits.ListedFindings)
        {
            binding.Add(new BindingContingency(t, lostId, lineId, afterMw, limitMw, ShadowPricePerMwh: null));
        }
    }
}

using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics;
using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Components.Lines;

/// <summary>
/// Losses by resistance: for each line a column that draws half at either end, and is held to the tangent of k·flow². Where power at its
/// ends is worth less than nothing, that is concave in the Lagrangian, and the search branches on the line's flow.
/// </summary>
internal sealed class LineLossComponent : Component, ICurvedInFlows, IExplained
{
    /// <summary>The lines that have a resistance. Their flows are the setpoints.</summary>
    private readonly int[] lossyLines;

    /// <summary>[line]: its place among those, or −1.</summary>
    private readonly int[] placeOf;
    private readonly Lazy<int> firstSetpoint;

    public LineLossComponent(DispatchModel model)
        : base(model)
    {
        firstSetpoint = new(() => model.FirstSetpointOf(this));
        var lines = Enumerable.Range(0, Scenario.Lines.Count);
        lossyLines = [.. lines.Where(line => Scenario.LossPerMwSquared(line) > 0)];
        placeOf = [.. lines.Select(_ => -1)];
        foreach (var (k, line) in lossyLines.Index())
        {
            placeOf[line] = k;
        }
    }

    public int SetpointCount => lossyLines.Length;

    private int FirstSetpoint => firstSetpoint.Value;

    public override void DeclareInjections(IntervalLayout layout)
    {
        foreach (var line in lossyLines)
        {
            layout.Declare((Model.Grid.Branches[line].From, -0.5), (Model.Grid.Branches[line].To, -0.5));
        }
    }

    /// <summary>A column's range is one that neither the loss nor any of its tangents reaches.</summary>
    public override void AddInjections(WindowProgram program, int interval)
    {
        var ranges = program.Window.Domain[interval];
        var isRated = double.IsPositiveInfinity(program.Window.Goal.Penalty(Family.Lines, interval));
        foreach (var (k, line) in lossyLines.Index())
        {
            var sizeMw = Math.Min(ranges[FirstSetpoint + k].SizeMw, isRated ? Scenario.LimitMw(interval, line) : double.PositiveInfinity);
            var mostMw = Scenario.LossPerMwSquared(line) * sizeMw * sizeMw;
            program.AddColumn(new MwRange(-1 - 3 * mostMw, 1 + mostMw), 0, Sharing.None);
        }
    }

    /// <summary>loss − 2k·f₀·f = −k·f₀².</summary>
    public override void AddRows(WindowProgram program, int interval)
    {
        var linearisation = program.Linearisation ?? throw new InvalidOperationException("Losses need a point of linearisation.");
        var centresMw = linearisation.SetpointsMw[interval - program.Window.First].AsSpan(FirstSetpoint);
        var firstLoss = program.FirstInjectionOf(this, interval);
        foreach (var (k, line) in lossyLines.Index())
        {
            var halfSlope = Scenario.LossPerMwSquared(line) * centresMw[k];
            var limits = RowLimits.Exactly(-halfSlope * centresMw[k], program.Restores ? 1 : double.PositiveInfinity);
            if (limits.IsHard && !program.Window.Goal.AllowsWaste)
            {
                program.Program.Definitions.Add(program.Tags.Count);
            }

            program.AddSystemRow(
                new RowTag(this, interval, line),
                [new Term(firstLoss + k, 1), new Term(program.FirstFlowAt(interval) + line, -2 * halfSlope)],
                program.Window.Goal.AllowsWaste ? limits with { High = double.PositiveInfinity } : limits);
        }
    }

    public bool IsCurved(int setpoint) => setpoint >= FirstSetpoint && setpoint < FirstSetpoint + SetpointCount;

    public bool NeedsLinearisation(Window window) => true;

    /// <summary>A loss is paid for at the prices of its ends, for which the price of the merit order stands in.</summary>
    public IEnumerable<TaggedValue> FirstMultipliers(Window window, int interval)
    {
        var price = window.Goal.Cost(Math.Max(0, MeritOrder(interval).Price));
        return lossyLines.Select(line => new TaggedValue(new RowTag(this, interval, line), price));
    }

    /// <summary>The merit order's, as far as the ratings let them.</summary>
    public double[] FirstFlowsMw(int interval)
    {
        var injectionMw = Array.ConvertAll(Problem.BusDemandMw[interval], mw => -mw);
        foreach (var (unit, outputMw) in MeritOrder(interval).OutputMw.Index())
        {
            injectionMw[Problem.Units[unit].Bus] += outputMw;
        }

        var flowsMw = Model.Grid.TopologyAt(interval).FlowsMw(injectionMw);
        return Array.ConvertAll(
            lossyLines, line => Math.Clamp(flowsMw[line], -Scenario.LimitMw(interval, line), Scenario.LimitMw(interval, line)));
    }

    /// <summary>The errors all have one sign, and add up in their island's balance. So does each line's rounding.</summary>
    public bool IsMet(Window window, IntervalPoint[] points)
    {
        var allowedMw = Math.Min(Tolerance.AtLimit / 4, Tolerance.Violation + 2 * Tolerance.ZeroWidth * lossyLines.Length);
        return Array.TrueForAll(points, point => allowedMw >= SetpointsMw(point)
            .Select((flowMw, k) => Scenario.LossPerMwSquared(lossyLines[k]) * flowMw * flowMw - point.InjectionsOf(this)[k])
            .Sum(errorMw => window.Goal.AllowsWaste ? Math.Max(0, errorMw) : Math.Abs(errorMw)));
    }

    public FlowCurve? CurveOf(Window window, Linearisation linearisation, int interval, int line)
    {
        if (placeOf[line] is not (>= 0 and var k) || !Scenario.IsInService(interval, line))
        {
            return null;
        }

        var setpoint = FirstSetpoint + k;
        var price = linearisation.Multipliers.GetValueOrDefault(new RowTag(this, interval, line));
        var centreMw = linearisation.SetpointsMw[interval - window.First][setpoint];
        return new FlowCurve(setpoint, window.Domain[interval][setpoint], centreMw, price * Scenario.LossPerMwSquared(line));
    }

    /// <summary>
    /// No line can lose more than all that is supplied, so |f| ≤ √(supply/k). With positive reactances, flows circulate only by links and
    /// phase shifts, so none is above the supply and those. Past 1/k, more flow would deliver less, which the model rules out.
    /// </summary>
    public MwRange[] RootRanges(Reach reach, int interval)
    {
        var supplyMw = reach.HullsAt(interval).Sum(range => Math.Max(0, range.HighMw))
            + Scenario.Stores.Sum(store => store.MaxDischargeMw)
            + Problem.BusDemandMw[interval].Sum(Math.Abs);
        var carriedMw = Array.Exists(Model.Grid.Branches, branch => branch.MwPerRadian < 0) ? double.PositiveInfinity
            : supplyMw + Scenario.Links.Sum(link => Math.Max(link.MaxMw, link.ReverseMaxMw ?? 0))
                + Model.Grid.Branches.Where(branch => branch.ShiftRadians != 0).Sum(
                    branch => Math.Abs(branch.MwPerRadian * branch.ShiftRadians));
        return Array.ConvertAll(lossyLines, line =>
        {
            var perMwSquared = Scenario.LossPerMwSquared(line);
            var mostMw = Math.Min(1 + Math.Min(carriedMw, Math.Sqrt(supplyMw / perMwSquared)), 1 / perMwSquared);
            var sizeMw = Scenario.IsInService(interval, line) ? mostMw : 0;
            return new MwRange(-sizeMw, sizeMw);
        });
    }

    public IEnumerable<double> SetpointsMw(IntervalPoint point) => lossyLines.Select(point.FlowMw);

    /// <summary>A schedule has no flows, and the first tangents may as well be those of an idle grid.</summary>
    public IEnumerable<double> SetpointsMw(Schedule schedule, int interval) => new double[SetpointCount];

    public IEnumerable<BranchingPoint> Breaches(IntervalPoint point) => [];

    /// <summary>A proof that uses a line's losses names it.</summary>
    public (ConstraintKind Kind, string? Id) Name(TaggedValue multiplier) =>
        (ConstraintKind.Capacity, Scenario.Lines[multiplier.Tag.Index].Id);

    public IEnumerable<Family> FamiliesAt(int end) => [];

    public Diagnosis? Explain(TaggedValue miss, RelaxedPoint nearest) => null;

    /// <summary>With each unit at the slope in the middle of its range, and no grid.</summary>
    private (double Price, double[] OutputMw) MeritOrder(int interval)
    {
        var states = Problem.States[interval];
        var outputMw = Array.ConvertAll(states, state => state.MinMw);
        var prices = Array.ConvertAll(states, state => CostPiece.SmoothSlopeAt(state.Cost, (state.MinMw + state.MaxMw) / 2));
        var wantedMw = Problem.DemandMw[interval] - outputMw.Sum();
        var price = 0.0;
        foreach (var unit in Enumerable.Range(0, states.Length).OrderBy(unit => prices[unit]))
        {
            if (wantedMw > 0 && states[unit].Limits.WidthMw is > 0 and var widthMw)
            {
                price = prices[unit];
                outputMw[unit] += Math.Min(wantedMw, widthMw);
                wantedMw -= widthMw;
            }
        }

        return (price, outputMw);
    }
}

using Dispatch.Core.Grid;
using Dispatch.Core.Model;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Swarm.Lanes;

namespace Dispatch.Core.Solvers.Swarm.Space;

/// <summary>A problem as the swarm sees it. A position holds every unit's output, one interval after another. Threads share it.</summary>
internal sealed class SearchSpace
{
    private SearchSpace(DispatchProblem problem)
    {
        (Problem, UnitCount) = (problem, problem.Units.Length);
        Bounds = new MwRange[problem.IntervalCount * UnitCount];
        Intervals = new IntervalKernel[problem.IntervalCount];
    }

    public DispatchProblem Problem { get; }

    public int UnitCount { get; }

    /// <summary>The window of each output: its limits, narrowed to what ramps and zones let the unit reach and leave again.</summary>
    public MwRange[] Bounds { get; }

    public IntervalKernel[] Intervals { get; }

    /// <summary>The most work of scoring one interval of a block, for a <see cref="StopCheck"/>.</summary>
    public long WorkPerInterval { get; private set; }

    /// <summary>More than the sum of any position's costs per hour.</summary>
    public double CostCeiling { get; private set; } = 1;

    /// <summary>Null if some unit has nowhere to be, or if it is told to stop.</summary>
    /// <param name="grid">Null without a network.</param>
    public static SearchSpace? Of(DispatchProblem problem, PowerGrid? grid, StopCheck stop)
    {
        var space = new SearchSpace(problem);
        var losses = problem.Losses is { } model ? new LossKernel(model) : null;
        for (var t = 0; t < problem.IntervalCount; t++)
        {
            if (stop.IsDueAfter(space.WorkPerInterval + problem.Scenario.BusCount) || !space.ReachForward(t))
            {
                return null;
            }

            var areas = BalanceArea.In(problem, t, grid?.TopologyAt(t));
            space.Intervals[t] = new IntervalKernel(problem, t, space.Bounds.AsSpan(space.Slice(t)), areas, losses);
            space.WorkPerInterval = Math.Max(space.WorkPerInterval, space.Intervals[t].Work);
        }

        for (var t = problem.IntervalCount - 2; t >= 0; t--)
        {
            if (stop.IsDueAfter(space.WorkPerInterval) || !space.ReachBackward(t))
            {
                return null;
            }
        }

        return space;
    }

    /// <summary>Where an interval lies in a position.</summary>
    public Range Slice(int interval) => (interval * UnitCount)..((interval + 1) * UnitCount);

    /// <summary>None for an offline unit.</summary>
    public MwRange[] ZonesOf(int interval, int unit) => Problem.States[interval][unit].Online ? Problem.Units[unit].Zones : [];

    public Schedule ToSchedule(double[] position) => new([.. Enumerable.Range(0, Intervals.Length).Select(t => position[Slice(t)])]);

    private static double LargestCost(UnitState state)
    {
        var (sizeMw, largest) = (Math.Max(Math.Abs(state.MinMw), Math.Abs(state.MaxMw)), 0.0);
        foreach (var piece in state.Cost)
        {
            var smooth = (Math.Abs(piece.Quadratic) * sizeMw + Math.Abs(piece.Linear)) * sizeMw + Math.Abs(piece.Constant);
            largest = Math.Max(largest, smooth + piece.Amplitude);
        }

        return largest;
    }

    private bool ReachForward(int t)
    {
        for (var i = 0; i < UnitCount; i++)
        {
            var (unit, state, zones) = (Problem.Units[i], Problem.States[t][i], ZonesOf(t, i));
            var window = new MwRange(double.NegativeInfinity, double.PositiveInfinity).Within(new MwRange(state.MinMw, state.MaxMw), zones);
            if (Problem.IsRamped(t, i))
            {
                var before = t > 0 ? Bounds[(t - 1) * UnitCount + i] : new MwRange(unit.PreviousMw!.Value, unit.PreviousMw.Value);
                window = window.Within(unit.After(before), zones);
            }

            Bounds[t * UnitCount + i] = window;
            CostCeiling += 2 * LargestCost(state);
            if (window.WidthMw < 0)
            {
                return false;
            }
        }

        return true;
    }

    private bool ReachBackward(int t)
    {
        for (var i = 0; i < UnitCount; i++)
        {
            ref var window = ref Bounds[t * UnitCount + i];
            if (Problem.IsRamped(t + 1, i))
            {
                window = window.Within(Problem.Units[i].Before(Bounds[(t + 1) * UnitCount + i]), ZonesOf(t, i));
            }

            if (window.WidthMw < 0)
            {
                return false;
            }
        }

        return true;
    }
}

using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.General.Program;

namespace Dispatch.Core.Solvers.General.Search;

/// <summary>
/// Gives a long horizon a schedule and a bound well before its relaxation is solved, in case the job is stopped. It tries once, and
/// reports to the job alone. So the search, which never learns of it, has the same answer whenever the clock calls for it.
/// </summary>
internal sealed class EarlySchedule(DispatchModel model)
{
    /// <summary>Rounds that have used this share of the time limit may not all be done within it.</summary>
    private const double WorryingShare = 0.1;

    /// <summary>In outputs and flows. A horizon of this size takes about a second as one program.</summary>
    private const int LargeProgram = 100_000;

    /// <summary>The most by which a repair may delay a cancel. Few jobs are cancelled, so one that fits is not made beforehand.</summary>
    private static readonly TimeSpan AfterCancel = TimeSpan.FromSeconds(1.5);

    /// <summary>A repair takes about as long as the first round. After one this slow, it cannot be left until the job is stopped.</summary>
    private static readonly TimeSpan SlowRound = TimeSpan.FromSeconds(1);

    /// <summary>The same for an untied round, whose repair solves every interval again and with more rows.</summary>
    private static readonly TimeSpan SlowUntiedRound = TimeSpan.FromSeconds(0.2);

    private readonly SolveControl control = model.Control;
    private bool isTried = model.Problem.IntervalCount == 1;

    /// <summary>The last round, until a repair has been tried.</summary>
    private RelaxedPoint? latest;
    private Schedule? schedule;

    /// <summary>Where a large horizon is one program from the start, even its first round would come too late.</summary>
    public void BeforeRounds(ConvexRelaxation relaxation, Domain domain)
    {
        if (!Stretches.AreWorthwhile(model, model.Problem.IntervalCount))
        {
            return;
        }

        model.Control = control.Lenient(afterCancel: TimeSpan.Zero);
        if (Stretches.SizeOf(model, model.Problem.IntervalCount) >= LargeProgram && relaxation.Spans(domain).Count == 1)
        {
            FromUntied(relaxation, domain);
        }
    }

    public void AfterRound(RelaxedPoint relaxed) =>
        Keep(relaxed, (latest is null && control.Elapsed >= SlowRound) || control.Elapsed >= WorryingShare * control.TimeLimit);

    public void AfterRounds() => model.Control = control;

    /// <summary>The search's solution, with the early schedule where the search ended without one as good.</summary>
    public Solution Complete(Solution solution)
    {
        if (solution is { Schedule: null, StoppedBy: StopReason.TimeLimit or StopReason.Cancel } && latest is not null)
        {
            From(latest);
        }

        if (solution.StoppedBy == StopReason.Gap || schedule is null || !ReferenceEquals(schedule, control.State.Schedule))
        {
            return solution;
        }

        // Near misses in many windows can add up to more than the one program forgives, which only a solve with a margin settles.
        model.Problem.HasNarrowRefutation |= solution.StoppedBy == StopReason.Infeasible;
        return solution.StoppedBy == StopReason.Infeasible
            ? new Solution { StoppedBy = StopReason.Iterations, Schedule = schedule }
            : solution with { Schedule = schedule, Prices = null };
    }

    /// <summary>The clock has no say in this, so the relaxation may start from it, which wins much of the time back.</summary>
    public void FromUntied(ConvexRelaxation relaxation, Domain domain)
    {
        var untied = model.WholeGoal with { IsUntied = true };
        var relaxed = new ConvexRelaxation(model, untied, new UnitCosts(model, untied, domain.Reach)).SolveRound(domain);
        if (relaxed.Status == RelaxedStatus.Solved)
        {
            control.ReportBound(relaxed.Bound);
            relaxation.StartFrom(relaxed);

            // The one program will not pause for a repair, so that is left until a stop only if it is sure to fit in there.
            Keep(relaxed, isPressed: control.Elapsed >= SlowUntiedRound || control.Elapsed >= control.Overtime / 2);
        }
    }

    private void Keep(RelaxedPoint relaxed, bool isPressed)
    {
        model.Control = control;
        latest = isTried ? null : relaxed;
        if (isPressed && latest is not null)
        {
            From(latest);
        }
    }

    private void From(RelaxedPoint relaxed)
    {
        (isTried, latest) = (true, null);
        model.Control = control.Lenient(AfterCancel);
        try
        {
            if (model.WithoutTrace(new ForwardRepair(model, relaxed).Repair) is { } repaired)
            {
                schedule = repaired.ToSchedule();
                control.ReportSchedule(schedule, repaired.Objective);
            }
        }
        catch (OperationCanceledException)
        {
            // The job has been stopped, which its search sees next.
        }

        model.Control = control;
    }
}

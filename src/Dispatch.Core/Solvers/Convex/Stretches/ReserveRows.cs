using System.Runtime.InteropServices;
using Dispatch.Core.Model.Constraints;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Quadratic;

namespace Dispatch.Core.Solvers.Convex.Stretches;

/// <summary>One interval's reserve awards, the room and the ramp that each unit's awards share, and the requirements.</summary>
internal sealed class ReserveRows(StretchProgram program, int interval)
{
    private readonly DispatchModel model = program.Stretch.Model;
    private readonly List<Term>[] byReserve = [.. program.Stretch.Model.Scenario.Reserves.Select(_ => new List<Term>())];
    private readonly List<Term> held = [];

    public static void Add(StretchProgram program, int interval)
    {
        if (program.Stretch.Model.Scenario.Reserves.Count > 0 && program.Penalty(Family.Reserves, interval) is var penalty and > 0)
        {
            new ReserveRows(program, interval).AddAll(penalty);
        }
    }

    private double RequiredMw(int reserve) => model.Scenario.Reserves[reserve].RequirementMw[interval];

    private void AddAll(double penalty)
    {
        foreach (var (column, unit) in model.LayoutAt(interval).Units.Index())
        {
            AddAwards(column, unit, ReserveDirection.Up);
            AddAwards(column, unit, ReserveDirection.Down);
        }

        for (var reserve = 0; reserve < byReserve.Length; reserve++)
        {
            var tag = new RowTag(RowRole.Requirement, interval, reserve);
            program.AddRow(tag, CollectionsMarshal.AsSpan(byReserve[reserve]), RowLimits.AtLeast(RequiredMw(reserve), penalty));
        }
    }

    private void AddAwards(int column, int unit, ReserveDirection direction)
    {
        var (state, range) = (model.Problem.States[interval][unit], program.Stretch.Curves[interval - program.Stretch.First][column].Range);
        var (sign, limitMw, roomMw) = direction == ReserveDirection.Up
            ? (1, state.MaxMw, state.MaxMw - range.LowMw)
            : (-1, -state.MinMw, range.HighMw - state.MinMw);
        var tag = new RowTag(RowRole.Auxiliary, interval, unit);
        held.Clear();
        foreach (var bid in model.Reserves.BidsOf(unit, direction))
        {
            if (RequiredMw(bid.Reserve) > 0 && Math.Min(roomMw, bid.MaxMw) is var mostMw and > 0)
            {
                held.Add(new Term(program.AddColumn(new MwRange(0, mostMw), bid.PricePerMwh, Sharing.Proportional), 1));
                byReserve[bid.Reserve].Add(held[^1]);
                program.Awards.Add((held[^1].Column, interval, bid.Reserve, unit));
                if (held.Count > 1 && bid.ReachMw < roomMw)
                {
                    program.AddRow(tag, CollectionsMarshal.AsSpan(held), RowLimits.AtMost(bid.ReachMw));
                }
            }
        }

        if (held.Count > 0)
        {
            held.Add(new Term(program.FirstColumn(interval) + column, sign));
            program.AddRow(tag, CollectionsMarshal.AsSpan(held), RowLimits.AtMost(limitMw));
        }
    }
}

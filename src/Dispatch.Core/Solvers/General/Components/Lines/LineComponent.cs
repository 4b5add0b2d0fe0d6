using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.General.Program;
using Dispatch.Core.Solvers.Numerics.Duals;

namespace Dispatch.Core.Solvers.General.Components.Lines;

/// <summary>
/// The limits of lines: ratings and angles in the intact grid, and emergency ratings after outages. Few ever bind, so one gets a row
/// only once it has been broken. Where many do, an interval's grid is written out on its flows instead.
/// </summary>
internal sealed class LineComponent(DispatchModel model) : Component(model), ISelfValued, IPriced, IExplained
{
    /// <summary>Where an outage's limit ties with the intact grid's, the shadow price goes to the latter.</summary>
    private const double ContingencyWeight = 1.001;

    private readonly GridTables tables = new(model);

    public LineRowPool Pool { get; } = new(model);

    public override void AddRows(WindowProgram program, int interval)
    {
        var pricedPoint = program.Window.PricedPoint?.At(interval);
        var hasFlows = pricedPoint is null
            ? Model.CurvedInFlows is not null || (program.Penalty(Family.Angles, interval) > 0 && Pool.FormAt(interval) == GridForm.Flows)
            : HasFlows(pricedPoint);
        var flows = hasFlows ? FlowsOf(program, interval) : null;
        flows?.AddToProgram();
        var rows = pricedPoint is null ? Pool.RowsAt(interval) : TouchedRows(program.Window.Goal, pricedPoint);
        foreach (var (limit, coefficients, roomMw, _) in rows)
        {
            var tag = new RowTag(this, interval, limit.Side.Line, limit);
            var limits = Model.AtMost(flows is null ? roomMw : limit.LimitMw, program.Penalty(limit.Side.Family, interval) * limit.Count);
            if (limits.Penalty > 0 && flows is null)
            {
                program.AddDenseRow(tag, interval, coefficients, limits);
            }
            else if (limits.Penalty > 0 && flows is not null && limit.Outages.Length > 0)
            {
                program.AddSystemRow(tag, flows.TermsOf(limit), limits);
            }
        }
    }

    public override ISeparator NewSeparator(Goal goal) => new LineSeparator(Model, goal, tables, Pool);

    public override Action SaveRows() => Pool.Save();

    public override bool Reformulate(int first, int end) => Pool.GiveUpFlows(first, end);

    public void MovePrices(Lagrangian lagrangian)
    {
        foreach (var interval in lagrangian.Program.Window.Intervals.Where(t => lagrangian.Program.HasOtherColumns(this, t)))
        {
            FlowsOf(lagrangian.Program, interval).MovePrices(lagrangian);
        }
    }

    public double CostPerHour(WindowProgram program, IntervalPoint point, List<TaggedValue> misses) =>
        HasFlows(point) ? FlowsOf(program, point.Interval).ChargeOverloads(point.OtherValuesOf(this), misses) : 0;

    public bool TouchesUnpricedLimit(RelaxedPoint point, WindowSolution window)
    {
        var binding = window.Binding
            .Where(dual => dual.Tag.Detail is LineLimit { Count: 1 })
            .Select(dual => KeyOf(dual.Tag.Interval, LimitOf(dual.Tag)));
        var touched = window.Points.SelectMany(at => new LimitScan(Model, Model.WholeGoal, tables, at).Touched(HasFlows(at))
            .Where(limit => !limit.IsMissed)
            .Select(limit => KeyOf(at.Interval, limit.Limit)));
        return touched.Except(binding).Any();

        static (int, LineSide, int) KeyOf(int interval, LineLimit limit) =>
            (interval, limit.Side, limit.Outages is [var first, ..] ? first.Line : -1);
    }

    public void Quote(PriceSheet sheet, int interval)
    {
        var rows = sheet.Program.RowsOf(this, interval)
            .Where(row => row.Tag.Detail is LineLimit)
            .Select(row => (Limit: LimitOf(row.Tag), Multiplier: sheet.Duals.Multiplier(row.Row)))
            .Where(row => row.Multiplier is not { IsConstant: true, Constant: 0 })
            .ToList();
        rows.ForEach(row => QuoteShadowPrice(sheet, interval, row.Limit, row.Multiplier.Times(-1)));
        if (sheet.Program.HasOtherColumns(this, interval))
        {
            FlowsOf(sheet.Program, interval).Quote(sheet);
        }
        else if (rows.Count > 0)
        {
            AddCongestion(sheet, interval, rows);
        }
    }

    public IEnumerable<Family> FamiliesAt(int end) =>
    [
        .. Scenario.Lines.Any(line => (line.MinAngleDegrees ?? line.MaxAngleDegrees) is not null) ? [Family.Angles] : Array.Empty<Family>(),
        Family.Lines,
        .. Model.Grid.Outages.Length > 0 ? [Family.Contingencies] : Array.Empty<Family>(),
    ];

    public Diagnosis Explain(TaggedValue miss, RelaxedPoint nearest)
    {
        var limit = LimitOf(miss.Tag);
        var flowsMw = new LimitScan(Model, Model.WholeGoal, tables, nearest.At(miss.Tag.Interval)).FlowsMw;
        var kind = KindOf(limit.Side);
        var id = Scenario.Lines[limit.Side.Line].Id;
        if (limit.Outages.Length == 0)
        {
            var excessMw = limit.ExcessMw(flowsMw);
            var what = kind == ConstraintKind.AngleLimit ? "what its angle limit allows" : $"its limit of {limit.LimitMw} MW";
            return new Diagnosis(miss.Tag.Interval, kind, [id], excessMw,
                $"In the schedule that overloads the grid least, line {id} carries {excessMw:0.######} MW more than {what}.");
        }

        var worst = limit.Outages.MaxBy(outage => limit.ExcessMw(flowsMw, outage));
        var lostId = Scenario.Lines[worst.Line].Id;
        var worstMw = limit.ExcessMw(flowsMw, worst);
        return new Diagnosis(miss.Tag.Interval, kind, [id, lostId], worstMw,
            $"In the most secure schedule, losing line {lostId} leaves line {id} {worstMw:0.######} MW "
            + $"above its emergency limit of {limit.LimitMw} MW.");
    }

    public (ConstraintKind Kind, string? Id) Name(TaggedValue multiplier) => multiplier.Tag.Detail is LineLimit { Side: var side }
        ? (KindOf(side), Scenario.Lines[side.Line].Id)
        : (ConstraintKind.Capacity, null);

    private static LineLimit LimitOf(RowTag tag) =>
        tag.Detail as LineLimit ?? throw new ArgumentException("The row is no limit.", nameof(tag));

    private static ConstraintKind KindOf(LineSide side) => side.Family switch
    {
        Family.Angles => ConstraintKind.AngleLimit,
        Family.Lines => ConstraintKind.LineLimit,
        _ => ConstraintKind.Contingency,
    };

    /// <summary>A row that stands for several outages shares its price among them.</summary>
    private static void QuoteShadowPrice(PriceSheet sheet, int interval, LineLimit limit, AffineForm shadowPrice)
    {
        if (limit.Outages.Length == 0)
        {
            sheet.AddShadowPrice(shadowPrice, price => sheet.Tables.Lines[interval][limit.Side.Line] += price);
            return;
        }

        sheet.AddShadowPrice(shadowPrice, Share, ContingencyWeight);

        void Share(double price)
        {
            foreach (var key in limit.Outages.Select(outage => (interval, outage.Line, limit.Side.Line)))
            {
                sheet.Tables.Contingencies[key] = sheet.Tables.Contingencies.GetValueOrDefault(key) + price / limit.Count;
            }
        }
    }

    private bool HasFlows(IntervalPoint point) => !point.OtherValuesOf(this).IsEmpty;

    private FlowColumns FlowsOf(WindowProgram program, int interval) => new(this, tables, program, interval);

    private List<LineRow> TouchedRows(Goal goal, IntervalPoint point)
    {
        var scan = new LimitScan(Model, goal, tables, point);
        return scan.Touched(HasFlows(point))
            .ConvertAll(touched => HasFlows(point) ? LineRow.OnFlows(touched.Limit) : scan.DenseRow(touched.Limit));
    }

    /// <summary>
    /// One more MW of demand raises each row's room by the bus's shift factor. The multipliers' constants take one solve with the
    /// susceptance matrix, and each of their parameters one more.
    /// </summary>
    private void AddCongestion(PriceSheet sheet, int interval, List<(LineLimit Limit, AffineForm Multiplier)> rows)
    {
        var topology = Model.Grid.TopologyAt(interval);
        var constants = ShiftFactors(multiplier => multiplier.Constant);
        var parameters = rows.SelectMany(row => row.Multiplier.Terms, (_, term) => term.Column).Distinct()
            .Select(parameter => (Index: parameter, Factors: ShiftFactors(multiplier => multiplier.CoefficientOf(parameter))))
            .ToList();
        var quotes = sheet.BusesAt(interval);
        for (var bus = 0; bus < quotes.Length; bus++)
        {
            var sum = sheet.Duals.Sum.Add(quotes[bus].Price).Add(AffineForm.Of(constants[bus]));
            foreach (var (index, factors) in parameters)
            {
                sum.Add(index, Math.Abs(factors[bus]) > Tableau.LeastPivot ? factors[bus] : 0);
            }

            quotes[bus].Price = sum.Take();
        }

        double[] ShiftFactors(Func<AffineForm, double> weightOf) => topology.ShiftFactors(
            [.. rows.SelectMany(row => row.Limit.Flows, (row, part) => (part.Line, weightOf(row.Multiplier) * part.Weight))]);
    }
}

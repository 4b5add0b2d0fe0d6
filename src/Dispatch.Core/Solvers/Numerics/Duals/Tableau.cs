using Dispatch.Core.Solvers.Control;
using Dispatch.Core.Solvers.Numerics.Quadratic;

namespace Dispatch.Core.Solvers.Numerics.Duals;

internal enum Ascent
{
    Optimal,
    Unbounded,

    /// <summary>The work passed its budget. The point is as feasible as it was.</summary>
    Unfinished,
}

/// <summary>
/// The simplex method with bounded variables, on a sparse tableau: each basic variable is a weighted sum of non-basic ones. A step touches
/// only the rows that hold its variable, so many small independent problems cost no more together than apart.
/// </summary>
internal sealed class Tableau(FormSum sum, SolveControl control)
{
    /// <summary>A coefficient below this moves nothing that could be told from rounding.</summary>
    public const double LeastPivot = 1e-9;

    /// <summary>After this many steps of no length, Bland's rule takes over, which cannot cycle.</summary>
    private const int StallsBeforeBland = 30;

    private readonly List<Variable> variables = [];
    private long scanned;

    /// <summary>The work, with that of the sum, past which no further step is taken.</summary>
    public long MostWork { get; set; } = long.MaxValue;

    public long Work => sum.Work + scanned;

    /// <summary>The most by which a bound had to give way, so that a point could be found.</summary>
    public double Disagreement { get; private set; }

    /// <summary>A non-basic variable, as near to zero as it may be.</summary>
    public int AddVariable(double low, double high)
    {
        variables.Add(new Variable { Low = low, High = high, Value = Math.Clamp(0, low, high) });
        return variables.Count - 1;
    }

    /// <summary>Holds a form within a range. All constraints come before the first step.</summary>
    public void Constrain(AffineForm form, double low, double high)
    {
        if (form.Terms is [var (index, coefficient)] && Math.Abs(coefficient) > LeastPivot)
        {
            var atLow = (low - form.Constant) / coefficient;
            var atHigh = (high - form.Constant) / coefficient;
            var variable = variables[index];
            var from = Math.Min(atLow, atHigh);
            var to = Math.Max(atLow, atHigh);
            Disagree(Math.Max(from - variable.High, variable.Low - to) * Math.Min(1, Math.Abs(coefficient)));
            variable.Low = Math.Clamp(from, variable.Low, variable.High);
            variable.High = Math.Clamp(to, variable.Low, variable.High);
            variable.Value = Math.Clamp(0, variable.Low, variable.High);
        }
        else if (form.Terms.Length > 1)
        {
            foreach (var term in form.Terms)
            {
                variables[term.Column].Rows.Add(variables.Count);
            }

            variables.Add(new Variable { Low = low - form.Constant, High = high - form.Constant, Row = form with { Constant = 0 } });
        }
        else
        {
            Disagree(Math.Max(low - form.Constant, form.Constant - high));
        }
    }

    public double ValueOf(AffineForm form)
    {
        var value = form.Constant;
        foreach (var (index, coefficient) in form.Terms)
        {
            value += coefficient * variables[index].Value;
        }

        return value;
    }

    /// <summary>Brings one variable after another within its bounds, and keeps there those that are.</summary>
    /// <returns>False where the work passed its budget.</returns>
    public bool FindPoint()
    {
        variables.ForEach(Refresh);
        foreach (var (index, variable) in variables.Index())
        {
            if (variable.Side == 0)
            {
                continue;
            }

            if (Ascend(AffineForm.Variable(index).Times(-variable.Side), until: index).Outcome == Ascent.Unfinished)
            {
                return false;
            }

            Disagree(Math.Max(variable.Low - variable.Value, variable.Value - variable.High));
            variable.Low = Math.Min(variable.Low, variable.Value);
            variable.High = Math.Max(variable.High, variable.Value);
        }

        return true;
    }

    /// <param name="holdsOptimum">Whether all later steps must keep the objective at its maximum.</param>
    public Ascent Maximise(AffineForm objective, bool holdsOptimum)
    {
        var (outcome, reducedCosts) = Ascend(objective);
        foreach (var (index, rate) in outcome == Ascent.Optimal && holdsOptimum ? reducedCosts.Terms : [])
        {
            if (Math.Abs(rate) > LeastPivot)
            {
                variables[index].Low = variables[index].Value;
                variables[index].High = variables[index].Value;
            }
        }

        return outcome;
    }

    /// <summary>Moves each non-basic variable that is at no bound the shorter way until something is, which leaves a vertex.</summary>
    public void MoveToVertex()
    {
        foreach (var (index, variable) in variables.Index())
        {
            if (variable.Row is null && variable.Value > variable.Low && variable.Value < variable.High && Work <= MostWork)
            {
                var up = LongestStep(index, 1, until: -1, usesBland: false);
                var down = LongestStep(index, -1, until: -1, usesBland: false);
                if (double.IsFinite(Math.Min(up.Length, down.Length)))
                {
                    Take(index, up.Length < down.Length ? up : down);
                }
            }
        }
    }

    private void Disagree(double amount) => Disagreement = Math.Max(Disagreement, amount);

    private void Refresh(Variable variable) => variable.Value = variable.Row is { } row ? ValueOf(row) : variable.Value;

    /// <param name="until">A variable outside its bounds, at whose return the ascent ends; or −1.</param>
    private (Ascent Outcome, AffineForm ReducedCosts) Ascend(AffineForm objective, int until = -1)
    {
        foreach (var (index, coefficient) in objective.Terms)
        {
            sum.Add(variables[index].Row ?? AffineForm.Variable(index), coefficient);
        }

        var reducedCosts = sum.Take();
        var stalls = 0;
        while ((until < 0 || variables[until].Side != 0) && Entering(reducedCosts, stalls > StallsBeforeBland) is var (entering, rate))
        {
            control.ThrowIfStopped();
            if (Work > MostWork)
            {
                return (Ascent.Unfinished, reducedCosts);
            }

            var step = LongestStep(entering, Math.Sign(rate), until, stalls > StallsBeforeBland);
            if (double.IsInfinity(step.Length))
            {
                return (Ascent.Unbounded, reducedCosts);
            }

            Take(entering, step);
            stalls = step.Length > 0 ? 0 : stalls + 1;
            if (variables[entering].Row is { } row)
            {
                reducedCosts = sum.Add(reducedCosts).Add(row, rate).Take(without: entering);
            }
        }

        return (Ascent.Optimal, reducedCosts);
    }

    /// <summary>The variable that improves the objective fastest, or by Bland's rule the first that improves it at all.</summary>
    private Term? Entering(AffineForm reducedCosts, bool usesBland)
    {
        Term? best = null;
        scanned += reducedCosts.Terms.Length;
        foreach (var term in reducedCosts.Terms)
        {
            var variable = variables[term.Column];
            var hasRoom = term.Coefficient > 0 ? variable.Value < variable.High : variable.Value > variable.Low;
            if (hasRoom && Math.Abs(term.Coefficient) > LeastPivot && (best is not { } other || Precedes(term, other, usesBland)))
            {
                best = term;
            }
        }

        return best;
    }

    private static bool Precedes(Term term, Term other, bool usesBland) =>
        usesBland ? term.Column < other.Column : Math.Abs(term.Coefficient) > Math.Abs(other.Coefficient);

    /// <summary>The ratio test. A variable outside its bounds may move further off, and stops the step only at its far bound.</summary>
    private Step LongestStep(int entering, int direction, int until, bool usesBland)
    {
        var own = variables[entering];
        var ownBound = direction > 0 ? own.High : own.Low;
        var best = new Step(Math.Abs(ownBound - own.Value), new Term(entering, 1), ownBound);
        foreach (var index in own.Rows)
        {
            var variable = variables[index];
            var rate = new Term(index, direction * (variable.Row?.CoefficientOf(entering) ?? 0));
            scanned += 1 + (variable.Row?.Terms.Length ?? 0);
            if (Math.Abs(rate.Coefficient) <= LeastPivot || variable.Side == Math.Sign(rate.Coefficient))
            {
                continue;
            }

            var bound = rate.Coefficient > 0 == (index != until) ? variable.High : variable.Low;
            var length = Math.Max(0, (bound - variable.Value) / rate.Coefficient);
            var isTie = Math.Abs(length - best.Length) <= Tolerance.SameCost * (1 + length);
            if (double.IsFinite(length) && (isTie ? Precedes(rate, best.Blocking, usesBland) : length < best.Length))
            {
                best = new Step(length, rate, bound);
            }
        }

        return best;
    }

    /// <summary>The blocking variable goes on its bound, and leaves the basis to the entering one unless they are the same.</summary>
    private void Take(int entering, Step step)
    {
        var own = variables[entering];
        var leavingIndex = step.Blocking.Column;
        var leaving = variables[leavingIndex];
        leaving.Value = step.Bound;
        if (leaving.Row is not { } old)
        {
            own.Rows.ForEach(index => Refresh(variables[index]));
            return;
        }

        var pivot = old.CoefficientOf(entering);
        var row = sum.Add(old, -1 / pivot).Add(leavingIndex, 1 / pivot).Take(without: entering);
        leaving.Row = null;
        SetRow(entering, row);
        foreach (var index in own.Rows)
        {
            if (variables[index].Row is { } other && other.CoefficientOf(entering) is var coefficient and not 0)
            {
                SetRow(index, sum.Add(other).Add(row, coefficient).Take(without: entering));
            }
        }

        own.Rows.Clear();
    }

    private void SetRow(int index, AffineForm row)
    {
        var variable = variables[index];
        var before = variable.Row ?? AffineForm.Zero;
        foreach (var (place, term) in row.Terms.Index())
        {
            // A sum keeps the order of its terms, so most are found at once, at their old place or the next.
            var isKnown = (place < before.Terms.Length && before.Terms[place].Column == term.Column)
                || (place + 1 < before.Terms.Length && before.Terms[place + 1].Column == term.Column)
                || before.CoefficientOf(term.Column) != 0;
            if (!isKnown)
            {
                variables[term.Column].Rows.Add(index);
            }
        }

        variable.Row = row;
        Refresh(variable);
    }

    /// <param name="Blocking">The variable that ends the step, and the rate at which it moves.</param>
    private readonly record struct Step(double Length, Term Blocking, double Bound);

    private sealed class Variable
    {
        public double Low { get; set; }

        public double High { get; set; }

        public double Value { get; set; }

        /// <summary>Null for a non-basic variable.</summary>
        public AffineForm? Row { get; set; }

        /// <summary>The basic variables whose rows hold this one, and some whose rows once did.</summary>
        public List<int> Rows { get; } = [];

        /// <summary>−1 below its bounds, 1 above them, and 0 within rounding of them.</summary>
        public int Side =>
            Tolerance.SamePrice * (1 + Math.Abs(Value)) is var slack && Value < Low - slack ? -1 : Value > High + slack ? 1 : 0;
    }
}

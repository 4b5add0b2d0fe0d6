using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Numerics.Duals;
using Dispatch.Core.Solvers.Numerics.Quadratic;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>The prices of one bus in one interval, and all else that components say of them.</summary>
internal record struct BusQuote(AffineForm Price)
{
    /// <summary>Where more demand could be shed at a penalty, and no column says so: that penalty.</summary>
    public double? Ceiling { get; set; }

    /// <summary>For a bus on an island with nothing to dispatch.</summary>
    public bool IsAbsent { get; set; }
}

/// <summary>
/// A window's prices as forms of its optimal multipliers, and the rule that chooses among those. Each energy and reserve price is judged
/// alone: it is pushed up if that has an end, else down if that has one, and else it is absent. Then the sum of the energy prices is
/// pushed, then that of the reserve prices, and last the sum of the shadow prices is made least.
/// </summary>
internal sealed class PriceSheet(WindowProgram program, RelaxedPoint point, OptimalDuals duals, PriceTables tables)
{
    /// <summary>[interval of the window][bus].</summary>
    private readonly BusQuote[][] buses =
        [.. program.Window.Intervals.Select(t => Enumerable.Repeat(new BusQuote(AffineForm.Zero), tables.Buses[t].Length).ToArray())];

    private readonly List<(AffineForm Price, Action<double> Write)> reserves = [];
    private readonly List<(AffineForm Price, Action<double> Write, double Weight)> shadows = [];
    private readonly Dictionary<Term, Ascent> parameterAscents = [];

    /// <summary>The intervals with a bus at which only less can be had.</summary>
    private readonly HashSet<int> atCapacity = [];
    private bool isOverBudget;

    public WindowProgram Program => program;

    public RelaxedPoint Point => point;

    public OptimalDuals Duals => duals;

    public PriceTables Tables => tables;

    /// <summary>[bus]. A component whose rows hold the buses' injections adds what they pay for one more MW at each.</summary>
    public BusQuote[] BusesAt(int interval) => buses[interval - program.Window.First];

    public void AddReservePrice(AffineForm price, Action<double> write) => reserves.Add((price, write));

    /// <param name="price">Never negative.</param>
    /// <param name="weight">In the sum that is made least.</param>
    public void AddShadowPrice(AffineForm price, Action<double> write, double weight = 1) => shadows.Add((price, write, weight));

    /// <returns>False, with nothing written, where no optimal multipliers were found.</returns>
    public bool TrySettle()
    {
        var energy = VaryingEnergyPrices();
        if (!duals.FindPoint())
        {
            return false;
        }

        var energySides = energy.ConvertAll(quote => Judge(quote.Price));
        var reserveSides = reserves.ConvertAll(quote => Judge(quote.Price));
        Push(energy.Zip(energySides, (quote, side) => (quote.Price, (double)side)));
        Push(reserves.Zip(reserveSides, (quote, side) => (quote.Price, (double)side)));
        Push(shadows.Select(quote => (quote.Price, -quote.Weight)));
        duals.MoveToVertex();
        foreach (var ((interval, bus, _), side) in energy.Zip(energySides))
        {
            BusesAt(interval)[bus].IsAbsent = side == 0;
            if (side < 0)
            {
                atCapacity.Add(interval);
            }
        }

        Write(isOverBudget ? PriceBasis.Dual : PriceBasis.NextMw);
        foreach (var (quote, _) in reserves.Zip(reserveSides).Where(judged => judged.Second == 0))
        {
            quote.Write(double.NaN);
        }

        return true;
    }

    /// <summary>Writes the prices at the multipliers' present values.</summary>
    public void Write(PriceBasis basis)
    {
        foreach (var t in program.Window.Intervals)
        {
            tables.Basis[t] = basis == PriceBasis.NextMw && atCapacity.Contains(t) ? PriceBasis.LastMw : basis;
            foreach (var (bus, quote) in BusesAt(t).Index())
            {
                tables.Buses[t][bus] =
                    quote.IsAbsent ? double.NaN : Math.Min(ValueOf(quote.Price), quote.Ceiling ?? double.PositiveInfinity);
            }
        }

        reserves.ForEach(quote => quote.Write(ValueOf(quote.Price)));
        shadows.ForEach(quote => quote.Write(Math.Max(0, ValueOf(quote.Price))));
    }

    private double ValueOf(AffineForm price) => 0 + duals.Tableau.ValueOf(price);

    /// <summary>A price with a ceiling is the lesser of two, which is a variable below both that is pushed up.</summary>
    private List<(int Interval, int Bus, AffineForm Price)> VaryingEnergyPrices()
    {
        List<(int, int, AffineForm)> varying = [];
        foreach (var t in program.Window.Intervals)
        {
            foreach (var (bus, quote) in BusesAt(t).Index().Where(bus => bus.Item is { IsAbsent: false, Price.IsConstant: false }))
            {
                var price = quote.Price;
                if (quote.Ceiling is { } ceiling)
                {
                    price = AffineForm.Variable(duals.Tableau.AddVariable(double.NegativeInfinity, ceiling));
                    duals.Tableau.Constrain(duals.Sum.Add(quote.Price).Add(price, -1).Take(), 0, double.PositiveInfinity);
                }

                varying.Add((t, bus, price));
            }
        }

        return varying;
    }

    /// <returns>1 to push the price up, −1 to push it down, and 0 where it is absent.</returns>
    private int Judge(AffineForm price) => HasMaximum(price) ? 1 : HasMaximum(price.Times(-1)) ? -1 : 0;

    /// <summary>Thousands of buses share a few parameters, so those are tried first, and each only once.</summary>
    private bool HasMaximum(AffineForm form) =>
        isOverBudget
        || Array.TrueForAll(form.Terms, term => AscentOf(term with { Coefficient = Math.Sign(term.Coefficient) }) != Ascent.Unbounded)
        || (form.Terms.Length > 1 && Maximise(form, holdsOptimum: false) != Ascent.Unbounded);

    private Ascent AscentOf(Term parameter) => parameterAscents.TryGetValue(parameter, out var known)
        ? known
        : parameterAscents[parameter] = Maximise(new AffineForm(0, [parameter]), holdsOptimum: false);

    private void Push(IEnumerable<(AffineForm Price, double Weight)> prices)
    {
        foreach (var (price, weight) in prices)
        {
            duals.Sum.Add(price, weight);
        }

        Maximise(duals.Sum.Take(), holdsOptimum: true);
    }

    private Ascent Maximise(AffineForm form, bool holdsOptimum)
    {
        var ascent = isOverBudget ? Ascent.Unfinished : duals.Tableau.Maximise(form, holdsOptimum);
        isOverBudget = ascent == Ascent.Unfinished;
        return ascent;
    }
}

using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Numerics.Duals;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>Turns a solved relaxation of the whole horizon into prices. Only windows whose optimum is degenerate take any work.</summary>
internal sealed class PriceReader
{
    private readonly DispatchModel model;
    private readonly RelaxedPoint point;
    private readonly IPriced[] components;
    private readonly PriceTables tables;

    private PriceReader(DispatchModel model, RelaxedPoint point)
    {
        this.model = model;
        this.point = point;
        components = [.. model.Components.OfType<IPriced>()];
        tables = new PriceTables(model.Problem);
    }

    /// <summary>The multipliers as the programs' solves left them: valid, but at a kink anywhere between the slopes on its sides.</summary>
    public static Prices AsSolved(DispatchModel model, RelaxedPoint point)
    {
        var reader = new PriceReader(model, point);
        foreach (var window in point.Windows)
        {
            reader.QuoteAsSolved(window);
        }

        return reader.tables.ToPrices();
    }

    /// <summary>Prices by the rule for kinks, which <see cref="PriceSheet"/> applies.</summary>
    public static Prices Read(DispatchModel model, RelaxedPoint point)
    {
        var reader = new PriceReader(model, point);
        Stretches.ForEach(model, reader.Joined(), run => run.Sum(window => window.Points.Length), reader.Quote);
        return reader.tables.ToPrices();
    }

    /// <summary>The runs of windows whose prices depend on each other.</summary>
    private List<List<WindowSolution>> Joined()
    {
        List<List<WindowSolution>> runs = [];
        foreach (var window in point.Windows)
        {
            if (runs.Count == 0 || !Array.Exists(components, component => component.TiesPrices(point, window.Points[0].Interval)))
            {
                runs.Add([]);
            }

            runs[^1].Add(window);
        }

        return runs;
    }

    private void Quote(List<WindowSolution> windows)
    {
        try
        {
            if ((windows is [var window] && TryQuoteAsUnique(window)) || TryQuoteAtKink(windows))
            {
                return;
            }
        }
        catch (OperationCanceledException)
        {
            // The multipliers at hand are valid too.
        }

        windows.ForEach(QuoteAsSolved);
    }

    private void QuoteAsSolved(WindowSolution window)
    {
        var (program, duals) = window.Source ?? throw new InvalidOperationException("The window was not solved.");
        SheetOf(program, new OptimalDuals(program.Program, duals, model.Control)).Write(PriceBasis.Dual);
    }

    /// <summary>Where the multipliers that the prices rest on are the only optimal ones, there is nothing to choose.</summary>
    private bool TryQuoteAsUnique(WindowSolution window)
    {
        if (window is not { Source: var (program, solved), LooseRows: { } looseRows } || model.Problem.MarginMw > 0
            || Array.Exists(components, component => component.TouchesUnpricedLimit(point, window)))
        {
            return false;
        }

        double[] unique = [.. solved];
        for (var row = 0; row < unique.Length; row++)
        {
            unique[row] = looseRows[row] ? double.NaN : unique[row];
        }

        var duals = new OptimalDuals(program.Program, unique, model.Control);
        var sheet = SheetOf(program, duals);
        if (!duals.HasGivenUnknown)
        {
            sheet.Write(PriceBasis.NextMw);
        }

        return !duals.HasGivenUnknown;
    }

    /// <summary>Builds one program of the windows at the point, and chooses among all its optimal multipliers.</summary>
    private bool TryQuoteAtKink(List<WindowSolution> windows)
    {
        IntervalPoint[] points = [.. windows.SelectMany(window => window.Points)];
        var first = windows[0].Source?.Program.Window ?? throw new InvalidOperationException("The window was not solved.");
        var whole =
            first with { Domain = point.Domain, Curves = Array.ConvertAll(points, interval => interval.Curves), PricedPoint = point };
        var linearisation = windows[0].Linearisation is null ? null : new Linearisation(Array.ConvertAll(points, model.SetpointsMw));
        var program = new WindowProgram(whole, linearisation);
        var values = new double[program.Program.ColumnCount];
        Array.ForEach(points, interval => interval.Values.CopyTo(values, program.FirstColumn(interval.Interval)));
        return OptimalDuals.Of(program.Program, values, model.Problem.TouchingMw, model.Control) is { } duals
            && SheetOf(program, duals).TrySettle();
    }

    private PriceSheet SheetOf(WindowProgram program, OptimalDuals duals)
    {
        var sheet = new PriceSheet(program, point, duals, tables);
        foreach (var t in program.Window.Intervals)
        {
            Array.ForEach(components, component => component.Quote(sheet, t));
        }

        return sheet;
    }
}

using System.Runtime.InteropServices;
using Dispatch.Core.Solvers.Numerics.Quadratic;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>One MW of a column puts Weight MW into the bus.</summary>
internal readonly record struct Injection(int Column, int Bus, double Weight);

/// <summary>
/// The columns of an interval that put power into the grid or take it out: the online units' outputs, and then what each component
/// declares. The balance and the lines see nothing else of a resource.
/// </summary>
internal sealed class IntervalLayout
{
    private readonly DispatchModel model;
    private readonly List<Injection> injections;

    /// <summary>[component, and one more].</summary>
    private readonly int[] firstColumns;

    public IntervalLayout(DispatchModel model, int interval)
    {
        this.model = model;
        Interval = interval;
        var states = model.Problem.States[interval];
        Units = [.. Enumerable.Range(0, states.Length).Where(unit => states[unit].Online)];
        injections = new(Units.Length);
        foreach (var unit in Units)
        {
            Declare((model.Problem.Units[unit].Bus, 1));
        }

        firstColumns = new int[model.Components.Length + 1];
        for (var place = 0; place < model.Components.Length; place++)
        {
            firstColumns[place] = Width;
            model.Components[place].DeclareInjections(this);
        }

        firstColumns[^1] = Width;
    }

    public int Interval { get; }

    /// <summary>[column]: the unit, for the first columns.</summary>
    public int[] Units { get; }

    public int Width { get; private set; }

    public int MostBusesOfColumn { get; private set; }

    /// <summary>In the order of their columns.</summary>
    public ReadOnlySpan<Injection> Injections => CollectionsMarshal.AsSpan(injections);

    /// <summary>Adds a column, of which one MW puts so much into each of these buses. No bus may appear twice.</summary>
    public void Declare(params ReadOnlySpan<(int Bus, double Weight)> buses)
    {
        foreach (var (bus, weight) in buses)
        {
            injections.Add(new Injection(Width, bus, weight));
        }

        Width++;
        MostBusesOfColumn = Math.Max(MostBusesOfColumn, buses.Length);
    }

    public Range ColumnsOf(Component component)
    {
        var place = model.PlaceOf(component);
        return firstColumns[place]..firstColumns[place + 1];
    }

    /// <summary>Negative for an offline unit.</summary>
    public int ColumnOf(int unit) => Array.BinarySearch(Units, unit);

    /// <summary>[bus], net of demand.</summary>
    public double[] InjectionsMw(ReadOnlySpan<double> values)
    {
        var injectionMw = Array.ConvertAll(model.Problem.BusDemandMw[Interval], demandMw => -demandMw);
        foreach (var (column, bus, weight) in Injections)
        {
            injectionMw[bus] += weight * values[column];
        }

        return injectionMw;
    }

    /// <summary>[column]: the coefficients of a row that weighs each bus's injection.</summary>
    public double[] Coefficients(double[] byBus)
    {
        var coefficients = new double[Width];
        foreach (var (column, bus, weight) in Injections)
        {
            coefficients[column] += weight * byBus[bus];
        }

        return coefficients;
    }

    /// <summary>[group]: the terms of the summed injections of each group of buses, such as an island.</summary>
    /// <param name="firstColumn">Where the layout begins in the program.</param>
    public List<Term>[] TermsByGroup(int groupCount, Func<int, int> groupOf, int firstColumn)
    {
        var counts = new int[groupCount];
        foreach (var injection in Injections)
        {
            counts[groupOf(injection.Bus)]++;
        }

        var groups = Array.ConvertAll(counts, count => new List<Term>(count));
        foreach (var (column, bus, weight) in Injections)
        {
            var terms = groups[groupOf(bus)];
            if (terms.Count > 0 && terms[^1].Column == firstColumn + column)
            {
                terms[^1] = terms[^1] with { Coefficient = terms[^1].Coefficient + weight };
            }
            else
            {
                terms.Add(new Term(firstColumn + column, weight));
            }
        }

        return groups;
    }
}

using System.Collections.Concurrent;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>The tables of <see cref="Prices"/> while they are being filled in.</summary>
internal sealed class PriceTables(DispatchProblem problem)
{
    public double[][] Buses { get; } = ByInterval(problem, problem.Scenario.BusCount);

    public double[][] Lines { get; } = ByInterval(problem, problem.Scenario.Lines.Count);

    public double[][] Links { get; } = ByInterval(problem, problem.Scenario.Links.Count);

    public double[][] Constraints { get; } = ByInterval(problem, problem.Scenario.Constraints.Count);

    public double[][] Reserves { get; } = ByInterval(problem, problem.Scenario.Reserves.Count);

    public ConcurrentDictionary<(int Interval, int Outage, int Line), double> Contingencies { get; } = [];

    public Dictionary<string, double> Caps { get; } = [];

    public PriceBasis[] Basis { get; } = new PriceBasis[problem.IntervalCount];

    public Prices ToPrices() => new(Buses, Basis)
    {
        LinePerMwh = Lines,
        LinkPerMwh = Links,
        ConstraintPerMwh = Constraints,
        ContingencyPerMwh = Contingencies,
        ReservePerMwh = Reserves,
        EmissionCapPerMass = Caps,
    };

    private static double[][] ByInterval(DispatchProblem problem, int count) => [.. problem.States.Select(_ => new double[count])];
}

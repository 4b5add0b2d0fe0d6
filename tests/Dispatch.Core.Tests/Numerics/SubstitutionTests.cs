using Dispatch.Core.Solvers.Numerics.Quadratic;
using Dispatch.Core.Tests.General;

namespace Dispatch.Core.Tests.Numerics;

public sealed class SubstitutionTests
{
    /// <summary>
    /// The loss is 2 + 0.2·P, so 78 MW take P = 100. One more MW of demand, or of fixed loss, takes 1.25 MW at 10.
    /// </summary>
    [Fact]
    public void A_defined_column_gets_its_value_and_its_definition_a_multiplier()
    {
        var solution = QuadraticSolver.Solve(LossyUnit(demandMw: 78), Solves.Unlimited());

        Assert.Equal([100, 22], solution.Values.Select(value => Math.Round(value, 9)));
        Assert.Equal([12.5, 12.5], solution.Duals.Select(dual => Math.Round(dual, 9)));
    }

    /// <summary>At 200 MW, 158 arrive. Without its definition, the loss could be negative.</summary>
    [Fact]
    public void A_proof_of_infeasibility_holds_for_the_whole_program()
    {
        var program = LossyUnit(demandMw: 160);

        Assert.True(NearMisses.IsRefuted(program, QuadraticSolver.Solve(program, Solves.Unlimited())));
    }

    private static QuadraticProgram LossyUnit(double demandMw)
    {
        var program = new QuadraticProgram();
        var output = program.AddColumn(0, [new Segment(200, 10)]);
        var loss = program.AddColumn(-100, [new Segment(200, 0)], Sharing.None);
        program.AddDenseRow(output, [1, -1], RowLimits.Exactly(demandMw));
        program.Definitions.Add(program.AddRow([new Term(loss, 1), new Term(output, -0.2)], RowLimits.Exactly(2)));
        return program;
    }
}

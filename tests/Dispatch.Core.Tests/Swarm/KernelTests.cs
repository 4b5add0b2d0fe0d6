using System.Runtime.Intrinsics;
using Dispatch.Core.Checking;
using Dispatch.Core.Model.Results;
using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.Swarm.Lanes;

namespace Dispatch.Core.Tests.Swarm;

/// <summary>The vector kernels against the checker's scalar code.</summary>
public sealed class KernelTests
{
    [Fact]
    public void Each_lane_has_the_checkers_cost_mismatch_zones_and_ramps()
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var (space, random) = (Swarms.SpaceOf(new PlantedRequest(seed, intervals: 2, hasNetwork: false).Request), new Random(seed));
            var positions = Array.ConvertAll(new int[Lane.Count], _ => Swarms.RandomPosition(space, random));
            var block = new Vector512<double>[space.Bounds.Length];
            for (var lane = 0; lane < Lane.Count; lane++)
            {
                Lane.Write(positions[lane], block, lane);
            }

            var (kernel, before, outputMw) = (space.Intervals[1], block[space.Slice(0)], block[space.Slice(1)]);
            for (var lane = 0; lane < Lane.Count; lane++)
            {
                var expected = ScheduleChecker.Check(space.Problem.Scenario, space.ToSchedule(positions[lane]));
                var broken = expected.Violations.Where(violation => violation.Interval == 1).ToLookup(violation => violation.Kind);

                Assert.Equal(expected.Intervals[1].CostPerHour, kernel.CostPerHour(outputMw)[lane], tolerance: 1e-8);
                Assert.Equal(expected.Intervals[1].MismatchMw, kernel.MismatchMw(kernel.Areas.Single(), outputMw)[lane], tolerance: 1e-10);
                Assert.Equal(broken[ConstraintKind.Zone].Count(), kernel.UnitsInsideZones(outputMw)[lane]);
                Assert.Equal(
                    broken[ConstraintKind.Ramp].Sum(ramp => ramp.AmountMw * ramp.AmountMw),
                    kernel.SquaredRampExcess(before, outputMw)[lane],
                    tolerance: 1e-8);
            }
        }
    }

    [Fact]
    public void The_sine_is_right_to_thirteen_places()
    {
        for (var halfTurns = -50.0; halfTurns < 50; halfTurns += 1 / 256.0)
        {
            Assert.Equal(Math.Abs(double.SinPi(halfTurns)), CostKernel.AbsSinPi(Lane.All(halfTurns))[0], tolerance: 1e-13);
        }
    }

    [Theory]
    [InlineData(10, 20, 500)]
    [InlineData(20, 10, 500)]
    public void At_a_shared_edge_the_cheaper_fuel_applies(double priceBelow, double priceAbove, double expected) =>
        Assert.Equal(expected, CostKernel.CostPerHour([new(0, 50, 0, priceBelow, 0), new(50, 90, 0, priceAbove, 0)], Lane.All(50))[0]);

    /// <summary>Valve points lie every 40 MW from 10 MW. The window is from 22 to 125 MW.</summary>
    [Theory]
    [InlineData(0.001, 65, 50)]
    [InlineData(0.001, 75, 90)]
    [InlineData(0.001, 30, 22)]
    [InlineData(0.001, 112, 125)]
    [InlineData(0.001, 50.01, 50.01)]
    [InlineData(1, 65, 65)]
    public void An_output_leaves_a_hump_but_stays_where_the_cost_is_convex(double quadratic, double outputMw, double expectedMw)
    {
        CostPiece[] curve = [new(10, 150, quadratic, 8, 0, Amplitude: 100, Frequency: Math.PI / 40)];

        Assert.Equal(expectedMw, CostKernel.OffHump(curve, Lane.All(outputMw), Lane.All(22), Lane.All(125))[0], tolerance: 1e-9);
    }
}

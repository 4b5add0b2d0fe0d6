using Dispatch.Core.Solvers.Problem;
using Dispatch.Core.Solvers.SingleBus.Curves;

namespace Dispatch.Core.Tests.SingleBus;

public sealed class BestResponseTests
{
    /// <summary>
    /// The ripple's curvature ranges from far below the parabola's to far above it, which moves the minimum between its cases.
    /// </summary>
    [Fact]
    public void NoOutputOnAFineGridBeatsIt()
    {
        var random = new Random(1);
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        for (var trial = 0; trial < 5_000; trial++)
        {
            var quadratic = (trial % 5 == 0 ? -1 : 1) * Math.Pow(10, Between(-4, 0));
            var piece = new CostPiece(-20, 300, quadratic, Between(-20, 20), 0, Math.Pow(10, Between(-1, 2.5)), Between(0.01, 0.3));
            var fromMw = Between(-20, 150);
            var toMw = fromMw + Math.Pow(10, Between(-1, 2.1));
            var bend = trial % 2 * quadratic * Between(-1.5, 1);
            var price = piece.Linear + 2 * (quadratic + bend) * Between(fromMw - 20, toMw + 20);
            double Net(double outputMw) => piece.CostPerHour(outputMw) + (bend * outputMw - price) * outputMw;

            var response = new BestResponse(price, bend).Of([OperatingRange.Of(piece, fromMw, toMw)]);

            Assert.InRange(response.OutputMw, fromMw, toMw);
            Assert.Equal(piece.CostPerHour(response.OutputMw), response.Cost, 1e-8);
            var least = Enumerable.Range(0, 1001).Min(k => Net(fromMw + (toMw - fromMw) * k / 1000));
            Assert.True(Net(response.OutputMw) <= least + 1e-8, $"Trial {trial}.");
        }
    }
}

using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Problem;

namespace Dispatch.Core.Solvers.Swarm.Motion;

/// <summary>How a particle may move along one output: its bounds, those of its velocity, and the largest step back from a bound.</summary>
internal readonly record struct Axis(double LowMw, double HighMw, double FastestFallMw, double FastestRiseMw, double BoundStepMw)
{
    public static Axis Of(MwRange bounds, SwarmParameters parameters)
    {
        var fastestMw = parameters.MaxVelocityFraction * bounds.WidthMw;
        return new Axis(bounds.LowMw, bounds.HighMw, -fastestMw, fastestMw, parameters.BoundStepFraction * bounds.WidthMw);
    }
}

using Dispatch.Core.Solvers.Contract;

namespace Dispatch.Core.Solvers.Swarm.Motion;

/// <summary>The paper's eight types of swarm, which differ only in the sources of r1 (cognitive) and r2 (social).</summary>
internal static class Variants
{
    public static Mover MoverFor(SwarmParameters parameters)
    {
        var gaussian = new GaussianSource(parameters.GaussianStdDev);
        return FittedGaussianSource.Fit(gaussian) is { } fitted ? MoverFor(parameters, fitted) : MoverFor(parameters, gaussian);
    }

    private static Mover MoverFor<TGaussian>(SwarmParameters parameters, TGaussian gaussian)
        where TGaussian : struct, IRandomSource
    {
        var uniform = default(UniformSource);
        var chaotic = new ChaoticSource(parameters.ChaosControl);
        return parameters.Variant switch
        {
            1 => Mover.Of(parameters, uniform, uniform),
            2 => Mover.Of(parameters, gaussian, uniform),
            3 => Mover.Of(parameters, uniform, gaussian),
            4 => Mover.Of(parameters, gaussian, gaussian),
            5 => Mover.Of(parameters, uniform, chaotic),
            6 => Mover.Of(parameters, chaotic, uniform),
            7 => Mover.Of(parameters, gaussian, chaotic),
            8 => Mover.Of(parameters, chaotic, gaussian),
            _ => throw new ArgumentOutOfRangeException(nameof(parameters), parameters.Variant, "There is no such variant."),
        };
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Dispatch.Core.Solvers.Contract;
using Dispatch.Core.Solvers.Swarm.Lanes;

namespace Dispatch.Core.Solvers.Swarm.Motion;

/// <summary>The state of one swarm, used again from run to run. Spare lanes of the last block fly along, but never lead.</summary>
internal sealed class Particles
{
    public const int AxesAtOnce = 32;

    private readonly BlockArray draws = new(blocks: 1, outputs: 3 * AxesAtOnce);
    private readonly SwarmParameters parameters;
    private readonly Vector512<double>[] ownBestFitness;

    public Particles(Axis[] axes, SwarmParameters parameters)
    {
        Axes = axes;
        this.parameters = parameters;
        Blocks = Lane.BlocksFor(parameters.Particles);
        Positions = new(Blocks, axes.Length);
        Velocities = new(Blocks, axes.Length);
        OwnBests = new(Blocks, axes.Length);
        Random = new RandomLanes[Blocks];
        Orbits = new Vector512<double>[Blocks];
        ownBestFitness = new Vector512<double>[Blocks];
        SwarmBest = new double[axes.Length];
    }

    public int Blocks { get; }

    public Axis[] Axes { get; }

    public BlockArray Positions { get; }

    public BlockArray Velocities { get; }

    public BlockArray OwnBests { get; }

    /// <summary>[block].</summary>
    public RandomLanes[] Random { get; }

    /// <summary>[block].</summary>
    public Vector512<double>[] Orbits { get; }

    /// <summary>Work space for the move of one block.</summary>
    public Span<Draws> Draws
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<Vector512<double>, Draws>(draws[0]);
    }

    public double[] SwarmBest { get; }

    /// <summary>Infinite until a particle has been scored.</summary>
    public double SwarmBestFitness { get; private set; }

    public int ParticlesIn(int block) => Math.Min(Lane.Count, parameters.Particles - block * Lane.Count);

    /// <summary>Forgets the last run, and keys the random streams for this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(long seed, int run)
    {
        var chaos = new ChaoticSource(parameters.ChaosControl);
        SwarmBestFitness = double.PositiveInfinity;
        for (var block = 0; block < Blocks; block++)
        {
            Random[block] = new RandomLanes(seed, run, block * Lane.Count);
            Orbits[block] = chaos.BeginOrbit(parameters.ChaosStart, RandomLanes.FirstDraw(Random[block].NextWord()));
            ownBestFitness[block] = Lane.All(double.PositiveInfinity);
        }
    }

    /// <summary>Gives a block uniform positions and velocities along some of the axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(int block, int from, int to)
    {
        for (var k = from; k < to; k++)
        {
            var axis = Axes[k];
            var word = Random[block].NextWord();
            Positions[block][k] = Lane.All(axis.LowMw) + RandomLanes.FirstDraw(word) * (axis.HighMw - axis.LowMw);
            Velocities[block][k] = Lane.All(axis.FastestFallMw) + RandomLanes.SecondDraw(word) * (2 * axis.FastestRiseMw);
        }
    }

    /// <summary>Each particle of the block keeps its position if that is its best yet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remember(int block, Vector512<double> fitness)
    {
        var isBetter = Vector512.LessThan(fitness, ownBestFitness[block]);
        if (Lane.Bits(isBetter) == 0)
        {
            return;
        }

        ownBestFitness[block] = Lane.Select(isBetter, fitness, ownBestFitness[block]);
        var positions = Positions[block];
        var bests = OwnBests[block][..positions.Length];
        for (var k = 0; k < positions.Length; k++)
        {
            bests[k] = Lane.Select(isBetter, positions[k], bests[k]);
        }
    }

    /// <summary>Called only between iterations, so that every particle follows the same best however they fall into blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ElectBest()
    {
        var fitness = MemoryMarshal.Cast<Vector512<double>, double>(ownBestFitness.AsSpan())[..parameters.Particles];
        var leader = -1;
        var best = SwarmBestFitness;
        for (var particle = 0; particle < fitness.Length; particle++)
        {
            if (fitness[particle] < best)
            {
                leader = particle;
                best = fitness[particle];
            }
        }

        if (leader >= 0)
        {
            SwarmBestFitness = best;
            Lane.Read(OwnBests[leader / Lane.Count], leader % Lane.Count, SwarmBest);
        }
    }
}

using Dispatch.Core.Model;

namespace Dispatch.Core.Solvers.Numerics;

/// <summary>
/// What every solver takes to be touching, broken or equal. The first six are absolute, in the unit of the limit, which for power is MW.
/// The rest are fractions. A constant that only steers an algorithm, and decides nothing about its answer, stays with that algorithm.
/// </summary>
internal static class Tolerance
{
    /// <summary>
    /// The checker's own. A value this near to a limit is at it: no price counts on the room, and no penalty on the miss.
    /// </summary>
    public const double AtLimit = Tolerances.FeasibilityMw;

    /// <summary>
    /// The most by which a limit that cannot be kept may be missed. The rest of the checker's tolerance is left to rounding.
    /// </summary>
    public const double NearMiss = AtLimit - 2 * Violation;

    /// <summary>A miss no larger than this may be no more than the near misses of several limits together.</summary>
    public const double NarrowMiss = 30 * AtLimit;

    /// <summary>An excess beyond this is no rounding error, and must be mended.</summary>
    public const double Violation = 1e-8;

    /// <summary>Values this close to each other are the same.</summary>
    public const double SamePoint = 1e-9;

    /// <summary>A range no wider than this has no room in it.</summary>
    public const double ZeroWidth = 1e-11;

    /// <summary>A coefficient below this, such as a shift factor, is the rounding of zero.</summary>
    public const double ZeroCoefficient = 1e-12;

    /// <summary>Prices that differ by no more than this fraction are the same.</summary>
    public const double SamePrice = 1e-9;

    /// <summary>Costs that differ by no more than this fraction are the same.</summary>
    public const double SameCost = 1e-12;

    /// <summary>
    /// A search goes on only for a gain of more than this fraction, so that it cannot run for ever on gains worth nothing.
    /// </summary>
    public const double LeastGain = 1e-10;

    /// <summary>The error to expect in a long sum, as a fraction of the sum of its terms' sizes.</summary>
    public const double SumRounding = 1e-14;

    /// <summary>The error to expect in a few operations, as a fraction of their operands' sizes.</summary>
    public const double Rounding = 1e-15;

    public static bool AreSameCost(double left, double right) => Math.Abs(left - right) <= SameCost * (100 + Math.Abs(left));

    /// <summary>
    /// The sum as it would come out in decimals: 100.1 + 20.1 is 120.2, where doubles give 120.19999999999999. A sum that is not within
    /// rounding of nine decimals is left alone.
    /// </summary>
    public static double DecimalSum(double left, double right)
    {
        const double Scale = 1e9;
        var sum = left + right;
        var rounded = Math.Round(sum * Scale) / Scale;
        return Math.Abs(rounded - sum) <= Rounding * (Math.Abs(left) + Math.Abs(right)) ? rounded : sum;
    }
}

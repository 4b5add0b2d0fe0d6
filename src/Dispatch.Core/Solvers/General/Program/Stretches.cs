using Dispatch.Core.Solvers.Control;

namespace Dispatch.Core.Solvers.General.Program;

/// <summary>
/// Shares the work on a horizon among threads, in stretches of neighbouring intervals. Where it cuts depends on the problem alone, so the
/// number of threads changes no answer.
/// </summary>
internal static class Stretches
{
    /// <summary>In outputs and flows. Less is done before another thread has started.</summary>
    private const int LeastSize = 8000;

    /// <summary>Each stretch begins without the help of the interval before, so there are not many.</summary>
    private const int MostCount = 16;

    /// <summary>The outputs and flows of so many intervals.</summary>
    public static long SizeOf(DispatchModel model, long intervals) => intervals * (model.Problem.Units.Length + model.Grid.Branches.Length);

    public static bool AreWorthwhile(DispatchModel model, int intervals) => intervals > 1 && SizeOf(model, intervals) > LeastSize;

    /// <param name="parts">In order of time.</param>
    /// <returns>What the work gave for each stretch, in the same order.</returns>
    public static TResult[] Map<TPart, TResult>(
        DispatchModel model, IReadOnlyList<TPart> parts, Func<TPart, int> intervalsOf, Func<IReadOnlyList<TPart>, TResult> work)
    {
        var total = parts.Sum(intervalsOf);
        if (!AreWorthwhile(model, total))
        {
            return [work(parts)];
        }

        var length = Math.Max((double)total / MostCount, (double)LeastSize / SizeOf(model, 1));
        List<List<TPart>> stretches = [];
        var intervals = 0;
        foreach (var part in parts)
        {
            if (stretches.Count == 0 || intervals >= length)
            {
                stretches.Add([]);
                intervals = 0;
            }

            stretches[^1].Add(part);
            intervals += intervalsOf(part);
        }

        return WorkerPool.Map(stretches.Count, model.Threads, k => work(stretches[k]));
    }

    /// <inheritdoc cref="Map" path="/param"/>
    public static void ForEach<TPart>(DispatchModel model, IReadOnlyList<TPart> parts, Func<TPart, int> intervalsOf, Action<TPart> work) =>
        Map(model, parts, intervalsOf, stretch =>
        {
            stretch.ToList().ForEach(work);
            return stretch;
        });
}

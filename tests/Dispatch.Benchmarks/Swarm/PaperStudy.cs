using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Benchmarks.Swarm;

/// <summary>The set-up of Coelho and Lee's study: eight variants on two systems, fifty runs of a hundred iterations.</summary>
internal static class PaperStudy
{
    public const int Runs = 50;
    public const int Iterations = 100;

    public static (string Id, int Particles)[] Systems { get; } = [("coelho-15", 50), ("coelho-20", 30)];

    public static int[] Variants { get; } = [.. Enumerable.Range(1, 8)];

    public static SolverOptions Options(ConstraintHandling handling, int variant, int particles, long seed = 1) => new()
    {
        ConstraintHandling = handling,
        Variant = variant,
        Particles = particles,
        Iterations = Iterations,
        Runs = Runs,
        Seed = seed,
        Threads = 1,
    };

    public static DispatchResult Solve(string id, SolverOptions options) => new DispatchRun(Requests.BuiltIn(id, options)).Solve();

    /// <summary>The exact method's answer within a few seconds.</summary>
    public static DispatchResult Reference(string id) =>
        Solve(id, new SolverOptions { RelativeGap = 1e-9, TimeLimitSeconds = 3, Seed = 1 });

    /// <summary>The head of a Markdown table whose first column is text and whose others are numbers.</summary>
    public static void PrintHead(string title, params string[] columns) => Console.WriteLine(
        $"\n{title}\n\n| {string.Join(" | ", columns)} |\n|---|{string.Concat(Enumerable.Repeat("--:|", columns.Length - 1))}");
}

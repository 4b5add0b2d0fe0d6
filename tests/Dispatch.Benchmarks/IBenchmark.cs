namespace Dispatch.Benchmarks;

/// <summary>A measurement that prints its figures as a Markdown table. The program finds every implementation by itself.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Summary { get; }

    /// <returns>The process's exit code: not 0 where an answer was wrong.</returns>
    Task<int> RunAsync(string[] args);
}

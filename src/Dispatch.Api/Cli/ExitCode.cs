namespace Dispatch.Api.Cli;

internal static class ExitCode
{
    /// <summary>There is a checked schedule, proven optimal or not.</summary>
    public const int Success = 0;

    /// <summary>The program's own fault.</summary>
    public const int Fault = 1;

    public const int BadInput = 2;
    public const int Infeasible = 3;

    /// <summary>No schedule was found in time, and none was ruled out.</summary>
    public const int NoSolution = 4;
}

namespace Dispatch.Core.Solvers;

internal static class Interruption
{
    /// <summary>Unwinds a solve from deep inside its algebra. Whoever began the solve catches this and returns the best that it has.</summary>
    public static void ThrowIfStopped(this SolveControl control)
    {
        if (control.ShouldStop)
        {
            throw new OperationCanceledException();
        }
    }
}

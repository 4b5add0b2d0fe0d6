namespace Dispatch.Api.Http;

/// <summary>Refuses a request from below its handler. <see cref="ProblemMiddleware"/> gives the answer.</summary>
internal sealed class ProblemException(Problem problem) : Exception(problem.Detail)
{
    public Problem Problem => problem;
}

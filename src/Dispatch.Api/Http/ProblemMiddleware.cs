using Dispatch.Api.Monitoring;
using Dispatch.Api.Storage;
using Dispatch.Core.Model;

namespace Dispatch.Api.Http;

/// <summary>Gives the errors that no handler answers the same shape as the rest.</summary>
internal sealed class ProblemMiddleware(RequestDelegate next, ILogger<ProblemMiddleware> logger)
{
    public async Task InvokeAsync(HttpContext context)
    {
        Problem? problem;
        try
        {
            context.Response.Headers.XContentTypeOptions = "nosniff";
            await next(context);
            problem = context.Response.StatusCode switch
            {
                StatusCodes.Status404NotFound => Problem.NotFound("route"),
                StatusCodes.Status405MethodNotAllowed => Problem.MethodNotAllowed(),
                _ => null,
            };
        }
        catch (Exception exception) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            problem = Explain(exception);
        }

        if (problem is not null && !context.Response.HasStarted)
        {
            await problem.ExecuteAsync(context);
        }
    }

    private Problem Explain(Exception exception)
    {
        if (exception is BadHttpRequestException badRequest)
        {
            var isTooLarge = badRequest.StatusCode == StatusCodes.Status413PayloadTooLarge;
            return Problem.Refused([new("", badRequest.Message)], isTooLarge ? FaultKind.TooLarge : FaultKind.Unreadable);
        }

        if (Database.IsOutage(exception))
        {
            logger.StorageUnavailable(exception);
            return Problem.StorageUnavailable();
        }

        logger.Fault(exception);
        return Problem.Internal();
    }
}

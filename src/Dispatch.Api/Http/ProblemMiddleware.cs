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
                StatusCodes.Status405MethodNotAllowed => RefuseMethod(context.Response),
                _ => null,
            };
        }
        catch (Exception exception) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            problem = Explain(exception);

            // These may describe a body that is not coming.
            context.Response.ContentLength = null;
            context.Response.Headers.ContentDisposition = default;
        }

        if (problem is not null && !context.Response.HasStarted)
        {
            await problem.ExecuteAsync(context);
        }
    }

    /// <summary>Routing does not know that HEAD is answered wherever GET is.</summary>
    private static Problem RefuseMethod(HttpResponse response)
    {
        var allowed = response.Headers.Allow.ToString().Split(", ");
        response.Headers.Allow = string.Join(", ", allowed.Contains(HttpMethods.Get) ? allowed.Union([HttpMethods.Head]) : allowed);
        return Problem.MethodNotAllowed();
    }

    private Problem Explain(Exception exception)
    {
        switch (exception)
        {
            case ProblemException refusal:
                return refusal.Problem;
            case BadHttpRequestException { StatusCode: StatusCodes.Status408RequestTimeout }:
                return Problem.BodyStalled();
            case OutOfMemoryException:
                logger.Fault(exception);
                return Problem.Busy();
        }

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

namespace Dispatch.Api.Http;

/// <summary>Answers HEAD wherever GET is answered, by taking it for a GET and dropping the body. It comes before routing.</summary>
internal sealed class HeadMiddleware(RequestDelegate next)
{
    /// <summary>Lets a route leave out a body that is costly or has no end.</summary>
    public static bool IsHead(HttpContext context) => context.Features.Get<HeadMiddleware>() is not null;

    public async Task InvokeAsync(HttpContext context)
    {
        if (!HttpMethods.IsHead(context.Request.Method))
        {
            await next(context);
            return;
        }

        var body = context.Response.Body;
        context.Features.Set(this);
        context.Request.Method = HttpMethods.Get;
        context.Response.Body = Stream.Null;
        try
        {
            await next(context);
        }
        finally
        {
            context.Response.Body = body;
            context.Request.Method = HttpMethods.Head;
        }
    }
}

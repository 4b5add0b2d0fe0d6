namespace Dispatch.Api.OperatorConsole;

internal static class ConsoleEndpoints
{
    /// <summary>Serves the operator console at / and its files under /console/. They hold no data, so they need no key.</summary>
    public static void MapConsole(this WebApplication app) =>
        app.MapGet("/", () => "DispatchService").AllowAnonymous().ExcludeFromDescription();
}

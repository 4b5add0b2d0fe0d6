using Dispatch.Api.Http;
using Dispatch.Api.Imports;
using Dispatch.Api.OpenApi;
using Dispatch.Api.Security;
using Dispatch.Api.Storage;
using Dispatch.Formats;
using Dispatch.Formats.BuiltIn;

namespace Dispatch.Api.Systems;

internal static class SystemEndpoints
{
    public static void MapSystems(this IEndpointRouteBuilder api)
    {
        var systems = api.MapGroup("/systems").WithTags("Systems");
        systems.MapPost("", StoreAsync).Describe(SystemOperations.Store);
        systems.MapGet("", ListAsync).Describe(SystemOperations.List);
        systems.MapGet("/{id}", GetAsync).Describe(SystemOperations.Get);
        systems.MapDelete("/{id}", DeleteAsync).Describe(SystemOperations.Delete);
    }

    private static Task<IResult> StoreAsync(
        HttpRequest request, Caller caller, BodyReader bodies, SystemStore systems, HeavyWork heavyWork) =>
        FileImport.RunAsync<ImportedSystem>(request, bodies, heavyWork, SystemImporter.Import, async (imported, warnings) =>
        {
            var entry = await systems.AddAsync(caller.Tenant, imported, warnings);
            return TypedResults.Created($"{request.PathBase}{ServiceHost.ApiPrefix}/systems/{entry.Id}", entry);
        });

    private static async Task<IResult> ListAsync(HttpRequest request, Caller caller, SystemStore systems)
    {
        var query = new QueryReader(request);
        var paging = Paging.Read(query);
        if (query.Refusal() is { } problem)
        {
            return problem;
        }

        var stored = await systems.ListAsync(caller.Tenant, paging);
        var builtIn = paging.After is null ? BuiltInSystems.All.Select(Summarize) : [];
        var nextLink = paging.NextLink(request, stored, entry => new Cursor(entry.CreatedAt.GetValueOrDefault().ToStored(), entry.Id));
        return TypedResults.Ok(new SystemPage([.. builtIn, .. stored.Take(paging.Limit)], nextLink));
    }

    private static async Task<IResult> GetAsync(string id, Caller caller, SystemStore systems)
    {
        if (BuiltInSystems.Find(id) is { } builtIn)
        {
            return TypedResults.Ok(Summarize(builtIn) with { System = builtIn.System });
        }

        return await systems.FindAsync(caller.Tenant, id) is { } entry
            ? TypedResults.Ok(entry with { System = await systems.LoadAsync(id) })
            : Problem.NotFound("system");
    }

    private static async Task<IResult> DeleteAsync(string id, Caller caller, SystemStore systems)
    {
        if (BuiltInSystems.Find(id) is not null)
        {
            return Problem.Conflict("builtInSystem", "A built-in system cannot be deleted.");
        }

        return await systems.DeleteAsync(caller.Tenant, id) ? TypedResults.NoContent() : Problem.NotFound("system");
    }

    private static SystemEntry Summarize(BuiltInSystem builtIn) =>
        SystemEntry.Summarize(builtIn.Id, builtIn.System, builtIn: true, builtIn.UsualDemandMw) with { Description = builtIn.Description };
}

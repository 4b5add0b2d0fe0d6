using Dispatch.Api.Http;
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

    private static async Task<IResult> StoreAsync(
        HttpRequest request, Caller caller, BodyReader bodies, SystemStore systems, HeavyWork heavyWork)
    {
        var query = new QueryReader(request);
        var options = new ImportOptions
        {
            Name = query.Text("name"),
            DcModel = query.Text("dcModel"),
            Quadratic = query.Text("quadratic"),
            LossBaseMva = query.Number("lossBaseMva"),
            DecimalMark = query.Text("decimalMark"),
        };
        if (query.Refusal() is { } problem)
        {
            return problem;
        }

        var imported = await bodies.UseAsync(request, async body =>
        {
            var files = await Upload.ReadAsync(request, body);
            return files.IsValid
                ? await heavyWork.RunAsync(() => SystemImporter.Import(files.Value, options), request.HttpContext.RequestAborted)
                : new(files.Faults, files.Kind);
        });
        if (!imported.IsValid)
        {
            return Problem.Refused(imported.Faults, imported.Kind);
        }

        var entry = await systems.AddAsync(caller.Tenant, imported.Value, imported.Warnings);
        return TypedResults.Created($"{request.PathBase}{ServiceHost.ApiPrefix}/systems/{entry.Id}", entry);
    }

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

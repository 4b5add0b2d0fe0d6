using Dispatch.Api.OpenApi;
using Dispatch.Core.Model;
using Dispatch.Formats;

namespace Dispatch.Api.Systems;

/// <summary>The system routes as the OpenAPI document shows them.</summary>
internal static class SystemOperations
{
    private static readonly Parameter Id = Parameter.Id("The id of a stored system, or the name of a built-in one such as coelho-15.");

    public static Operation Store { get; } = new("storeSystem", "Store a system")
    {
        Description = "Takes JSON, a MATPOWER case, or tables in CSV or xlsx. Jobs then name the system by its id. It never changes.",
        Parameters =
        [
            Parameter.Query<string>("name", "Replaces the name in the file."),
            Parameter.Query<string>("dcModel", "For a MATPOWER case: matpower, the default, or powermodels."),
            Parameter.Query<string>("quadratic", "For a table with cost columns a, b and c: the one that multiplies P², a or c."),
            Parameter.Query<double>("lossBaseMva", "For a B matrix that does not state its base: usually 100, or 1 for values per MW."),
            Parameter.Query<string>("decimalMark", "For a table whose numbers leave it open: point or comma."),
        ],
        Body =
        [
            Content.Json<PowerSystem>(Examples.System),
            Content.Text(MediaTypes.Csv, Examples.UnitTable),
            Content.Text(MediaTypes.Matpower),
            Content.Binary(MediaTypes.Xlsx),
            new(Upload.FormType, typeof(SystemFiles), []),
        ],
        Responses =
        [
            new(201, "The system is stored.", Content.Json<SystemEntry>()) { Headers = [("Location", "The system's path.")] },
            Response.Invalid,
            Response.TooLarge,
        ],
    };

    public static Operation List { get; } = new("listSystems", "List systems")
    {
        Description = "The first page begins with the built-in systems, which its limit does not count. Stored ones run newest first.",
        Parameters = Parameter.ForPaging,
        Responses = [new(200, "A page of entries, without the systems themselves.", Content.Json<SystemPage>()), Response.Invalid],
    };

    public static Operation Get { get; } = new("getSystem", "Get a system")
    {
        Parameters = [Id],
        Responses = [new(200, "The entry with its system.", Content.Json<SystemEntry>()), Response.NotFound],
    };

    public static Operation Delete { get; } = new("deleteSystem", "Delete a stored system")
    {
        Description = "New jobs can no longer name it. Those that already do are not affected.",
        Parameters = [Id],
        Responses = [new(204, "It is deleted."), Response.NotFound, Response.Refusal(409, "The system is built in.")],
    };

    /// <summary>Several files that make one system, such as a table of units and a B matrix.</summary>
    private sealed record SystemFiles(IReadOnlyList<IFormFile> Files);
}

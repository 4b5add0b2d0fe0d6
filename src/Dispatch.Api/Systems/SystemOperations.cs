using Dispatch.Api.Imports;
using Dispatch.Api.OpenApi;

namespace Dispatch.Api.Systems;

/// <summary>The system routes as the OpenAPI document shows them.</summary>
internal static class SystemOperations
{
    private static readonly Parameter Id = Parameter.Id("The id of a stored system, or the name of a built-in one such as coelho-15.");

    public static Operation Store { get; } = new("storeSystem", "Store a system")
    {
        Description = "Takes JSON, a MATPOWER case, or tables in CSV or xlsx. Jobs then name the system by its id. It never changes.",
        Parameters = FileImport.Parameters,
        Body = FileImport.Body,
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
}

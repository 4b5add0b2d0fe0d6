using System.Text.Json.Nodes;
using Dispatch.TestSupport;

namespace Dispatch.Api.Tests.OpenApi;

/// <summary>A client that was generated from the released document must go on working, so the present one may only add to it.</summary>
public sealed class ReleasedDocumentTests
{
    /// <summary>What a client does not depend on. Under "properties" and "headers" these are names like any other.</summary>
    private static readonly string[] Prose = ["description", "summary", "example", "examples", "info", "tags"];

    private static readonly string[] Limits = ["maximum", "minimum", "maxLength", "minLength", "maxItems", "minItems", "pattern", "enum"];

    [Fact]
    public void The_present_document_only_adds_to_the_released_one() =>
        Assert.Empty(Breaks(Load("released.json"), Load("dispatch.json"), ""));

    [Theory]
    [InlineData("""{"paths": {"/a": {}}}""", """{"paths": {"/b": {}}}""")]
    [InlineData("""{"properties": {"tags": {"type": "array"}}}""", """{"properties": {}}""")]
    [InlineData("""{"type": "number"}""", """{"type": "string"}""")]
    [InlineData("""{"type": "number"}""", """{"type": "number", "maximum": 5}""")]
    [InlineData("""{"enum": ["a", "b"]}""", """{"enum": ["a"]}""")]
    [InlineData("""{"required": ["a"]}""", """{"required": ["a", "b"]}""")]
    [InlineData("""{"type": "object"}""", """{"type": "object", "required": ["a"]}""")]
    [InlineData("""{"parameters": [{"name": "a"}]}""", """{"parameters": [{"name": "a"}, {"name": "b", "required": true}]}""")]
    [InlineData("""{"get": {}}""", """{"get": {"parameters": [{"name": "b", "required": true}]}}""")]
    public void A_removal_a_change_or_a_new_demand_is_a_break(string released, string present) =>
        Assert.Single(Breaks(JsonNode.Parse(released), JsonNode.Parse(present), ""));

    private static JsonNode? Load(string name) => JsonNode.Parse(File.ReadAllText(Path.Combine(Repository.Root, "openapi", name)));

    private static IEnumerable<string> Breaks(JsonNode? released, JsonNode? present, string path) => (released, present) switch
    {
        (JsonObject before, JsonObject now) => BreaksOfFields(before, now, path),
        (JsonArray before, JsonArray now) when path.EndsWith("/parameters", StringComparison.Ordinal) =>
            before.SelectMany(old => Breaks(old, now.FirstOrDefault(other => HaveOneName(old, other)), $"{path}/{old?["name"]}"))
                .Concat(
                    now.Where(added => IsRequired(added) && !before.Any(old => HaveOneName(old, added))).Select(_ => $"{path} asks more")),
        (JsonArray before, JsonArray now) when !path.EndsWith("/required", StringComparison.Ordinal) =>
            before.Where(old => now.All(other => Breaks(old, other, path).Any())).Select(old => $"{path} has lost {old?.ToJsonString()}"),
        _ => JsonNode.DeepEquals(released, present) ? [] : [$"{path} was {released?.ToJsonString()}, and is {present?.ToJsonString()}"],
    };

    private static IEnumerable<string> BreaksOfFields(JsonObject before, JsonObject now, string path)
    {
        var holdsNames = path.EndsWith("/properties", StringComparison.Ordinal) || path.EndsWith("/headers", StringComparison.Ordinal);
        var changes = before.Where(field => holdsNames || !Prose.Contains(field.Key))
            .SelectMany(field => Breaks(field.Value, now[field.Key], $"{path}/{field.Key}"));
        var demands = now.Where(field => !holdsNames && !before.ContainsKey(field.Key)).Where(field => field.Key switch
        {
            "parameters" => field.Value!.AsArray().Any(IsRequired),
            _ => field.Key == "required" || Limits.Contains(field.Key),
        });
        return changes.Concat(demands.Select(field => $"{path} has gained {field.Key}"));
    }

    private static bool HaveOneName(JsonNode? left, JsonNode? right) =>
        JsonNode.DeepEquals(left?["name"], right?["name"]) && JsonNode.DeepEquals(left?["in"], right?["in"]);

    private static bool IsRequired(JsonNode? parameter) => parameter?["required"]?.GetValue<bool>() == true;
}

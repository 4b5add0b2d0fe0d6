using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Dispatch.Core.Model;
using Dispatch.Core.Validation;
using Dispatch.Formats.Json;
using static Dispatch.Formats.Tests.Json.Refusals;

namespace Dispatch.Formats.Tests.Json;

public partial class RequestReaderTests
{
    private static readonly string?[] OddValues =
    [
        null, "null", "true", "0", "-1", "1e-320", "1e8", "-1e12", "1e308", "NaN", "\"\"", "\"A\"", "\"\\ud800\"", "\"\\u0000\"",
        "[]", "[null]", "[[]]", "[1, 2, 3]", "{}", "{\"\": null}", "[{}]",
    ];

    [Fact]
    public void Encodings_letter_case_and_quoted_numbers_change_nothing()
    {
        byte[][] bodies =
        [
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Sound.ReplaceLineEndings("\r\n"))],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Sound)],
            [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(Sound)],
            Encoding.UTF8.GetBytes(FieldName().Replace(Sound, name => name.Value.ToUpperInvariant())
                .Replace("\"low\"", "\"Low\"", StringComparison.Ordinal)),
            Encoding.UTF8.GetBytes(BareNumber().Replace(Sound, "\"$0\"")),
        ];

        Assert.All(bodies, body =>
            Assert.True(JsonNode.DeepEquals(JsonNode.Parse(Written(Read(Sound))), JsonNode.Parse(Written(Read(body))))));
    }

    [Fact]
    public void What_is_written_holds_every_value_that_was_read_and_reads_back_the_same()
    {
        var written = Written(Read(With(("/conditions/A/previousMw", "null"))));

        Assert.Superset(
            Leaves(JsonNode.Parse(Sound), "").Append(("/conditions/A/previousMw", null)).ToHashSet(),
            Leaves(JsonNode.Parse(written), "").ToHashSet());
        Assert.Equal(written, Written(Read(written)));
        Assert.Equal(
            written, JsonSerializer.Serialize(JsonSerializer.Deserialize<JobRequest>(written, DispatchJson.Options), DispatchJson.Options));
    }

    [Theory]
    [InlineData("", "", "empty")]
    [InlineData("{\"demandMw\": [1,\n 2 3]}", "/demandMw/1", "line 2, column 4")]
    [InlineData("{\"system\": {\"units\": [", "/system/units", "line 1")]
    [InlineData("[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]", "/0/0/0/0/0/0/0/0/0/0/0/0/0/0/0", "depth")]
    public void Broken_JSON_is_refused_where_it_breaks(string body, string place, string advice)
    {
        var parsed = Read(body);

        Assert.Equal((FaultKind.Unreadable, place), (parsed.Kind, parsed.Faults.Single().Pointer));
        Assert.Contains(advice, parsed.Faults.Single().Detail, StringComparison.Ordinal);
    }

    [Fact]
    public void Any_odd_value_at_any_place_is_taken_or_refused_with_a_sentence()
    {
        foreach (var place in Leaves(JsonNode.Parse(Sound), "").SelectMany(leaf => Ancestors(leaf.Pointer)).Distinct())
        {
            Assert.All(OddValues, value =>
            {
                var parsed = Read(With((place, value)));
                Assert.NotEqual(parsed.IsValid, parsed.Faults.Count > 0);
                Assert.All(parsed.Faults, fault => Assert.Matches(@"[.?]$", fault.Detail));
            });
        }
    }

    [Fact]
    public void A_flood_of_faults_is_cut_short()
    {
        var parsed = Read($$"""{"systemId": "valve-3", "demandMw": [{{string.Join(',', Enumerable.Repeat("\"x\"", 5_000))}}]}""");

        Assert.Equal(Limits.ListedFaults, parsed.Faults.Count);
    }

    [Theory]
    [InlineData("""{"demandMw": [*1]}""", "1,", 200_000, "/demandMw")]
    [InlineData("""{"conditions": {*"A": {}}}""", "\"A\":1,", 200_000, "/conditions")]
    [InlineData("""{"conditions": {"*": {"a": 1, "b": 1}}}""", "k", 8_193, "/conditions")]
    [InlineData("""{"tags": ["a", "*"]}""", "k", 8_193, "/tags/1")]
    [InlineData("""{"solver": {"seed": 1*}}""", "0", 8_192, "/solver/seed")]
    public void A_vast_list_or_text_gets_one_short_refusal_with_its_place(string frame, string filler, int tooMany, string place)
    {
        var (past, within) = (Read(Filled(tooMany)), Read(Filled(tooMany - 1)));

        Assert.Equal((FaultKind.TooLarge, place), (past.Kind, past.Faults.Single().Pointer));
        Assert.InRange(past.Faults[0].Detail.Length, 1, 100);
        Assert.Equal(FaultKind.Invalid, within.Kind);

        string Filled(int count) => frame.Replace("*", string.Concat(Enumerable.Repeat(filler, count)), StringComparison.Ordinal);
    }

    [Fact]
    public void Millions_of_values_are_refused_before_any_is_built()
    {
        var row = $"[{string.Join(',', Enumerable.Repeat(0, 4_000))}]";
        var body = Encoding.UTF8.GetBytes($"[{string.Join(',', Enumerable.Repeat(row, 3_000))}]");
        var before = GC.GetAllocatedBytesForCurrentThread();

        var parsed = JsonText.Parse(body);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000);
        Assert.Equal((FaultKind.TooLarge, 1), (parsed.Kind, parsed.Faults.Count));
    }

    private static string Written(Parsed<Scenario> parsed)
    {
        Assert.Empty(parsed.Faults);
        return JsonSerializer.Serialize(parsed.Value!.Request, DispatchJson.Options);
    }

    private static IEnumerable<(string Pointer, string? Value)> Leaves(JsonNode? node, string place) => node switch
    {
        JsonObject fields => fields.SelectMany(field => Leaves(field.Value, Pointers.Child(place, field.Key))),
        JsonArray items => items.SelectMany((item, k) => Leaves(item, $"{place}/{k}")),
        _ => [(place, node?.ToString().Replace("+00:00", "Z", StringComparison.Ordinal))],
    };

    private static IEnumerable<string> Ancestors(string place) =>
        place.Length == 0 ? [] : Ancestors(place[..place.LastIndexOf('/')]).Append(place);

    /// <summary>Every key but the pollutant, which is an id like the keys in capitals.</summary>
    [GeneratedRegex("""(?!"nox")"[a-z]\w*":""")]
    private static partial Regex FieldName();

    [GeneratedRegex(@"(?<=: |, |\[)\d[\d.]*")]
    private static partial Regex BareNumber();
}

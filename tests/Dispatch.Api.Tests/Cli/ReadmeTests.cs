using System.Text.Json;
using System.Text.RegularExpressions;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport;

namespace Dispatch.Api.Tests.Cli;

public partial class ReadmeTests
{
    /// <summary>The line is taken apart here, so that the test needs neither curl nor a shell.</summary>
    [Fact]
    public async Task The_curl_line_gives_the_answer_that_is_shown_below_it()
    {
        var shown = RequestAndAnswer().Match(File.ReadAllText(Path.Combine(Repository.Root, "README.md")));
        Assert.True(shown.Success, "The README has no curl line followed by a block of JSON.");
        var (path, headers, body) = ReadCurl(shown.Groups["curl"].Value);
        await using var service = await TestService.StartAsync();

        var reply = await service.Client.PostAsync(path, body, [.. headers]);

        // On a busy machine the wait that the line asks for may run out, but it must ask for one.
        Assert.Contains(("Content-Type", "application/json"), headers);
        Assert.Contains(headers, header => header.Name == "Prefer" && header.Value.StartsWith("wait=", StringComparison.Ordinal));
        var job = reply.Status == 202 ? await service.Client.EndOfAsync(reply.Headers["Location"]) : reply.Expect(200);
        AssertAbridges(JsonSerializer.Deserialize<JsonElement>(shown.Groups["answer"].Value), job.Json);
    }

    private static (string Path, List<(string Name, string Value)> Headers, string Body) ReadCurl(string line)
    {
        var words = new Queue<string>(Word().Matches(line).Select(word => word.Groups["text"].Value));
        List<(string, string)> headers = [];
        var (path, body) = ("", "");
        while (words.TryDequeue(out var word))
        {
            switch (word)
            {
                case "-H":
                    var header = words.Dequeue().Split(':', 2, StringSplitOptions.TrimEntries);
                    headers.Add((header[0], header[1]));
                    break;
                case "-d":
                    body = words.Dequeue();
                    break;
                case "-s" or "\\":
                    break;
                default:
                    Assert.StartsWith("http://", word, StringComparison.Ordinal);
                    path = new Uri(word).PathAndQuery;
                    break;
            }
        }

        return (path, headers, body);
    }

    /// <summary>Fields may be left out, a list may stop early, and a number is rounded to the decimals that it shows.</summary>
    private static void AssertAbridges(JsonElement shown, JsonElement actual)
    {
        switch (shown.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(shown.EnumerateObject(), field => AssertAbridges(field.Value, actual.GetProperty(field.Name)));
                break;
            case JsonValueKind.Array:
                Assert.All(shown.EnumerateArray(), (item, index) => AssertAbridges(item, actual[index]));
                break;
            case JsonValueKind.Number:
                Assert.Equal(shown.GetDouble(), actual.GetDouble(), 0.5 * Math.Pow(10, -shown.GetDecimal().Scale));
                break;
            default:
                Assert.Equal(shown.ToString(), actual.ToString());
                break;
        }
    }

    [GeneratedRegex(@"^curl (?<curl>.*?)^```.*?^```json(?<answer>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex RequestAndAnswer();

    [GeneratedRegex(@"'(?<text>[^']*)'|(?<text>\S+)")]
    private static partial Regex Word();
}

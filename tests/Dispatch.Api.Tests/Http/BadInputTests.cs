using System.Text;
using System.Text.Json.Nodes;
using Dispatch.Api.OpenApi;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.Core.Model;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Http;

public sealed class BadInputTests
{
    private static readonly string[] PostRoutes = ["/v1/jobs", "/v1/evaluations", "/v1/systems"];

    private static readonly string[] OddValues =
    [
        "null", "true", "0", "-1", "1e308", "-1e308", "5e-324", "1e11", "99999999999999999999", "\"\"", "\"x\"", "\"NaN\"", "\"\\u0000\"",
        "\"9999-12-31T23:59:59-14:00\"", "[]", "[[]]", "[null]", "[1, 2, 3]", "{}", "{\"\": {}}",
    ];

    [Fact]
    public async Task Every_fault_comes_back_at_once_with_its_pointer()
    {
        await using var service = await TestService.StartAsync();

        var refusal = await service.Client.PostAsync("/v1/jobs", """
            {"demandMw": 100, "deadline": "2001-01-01T00:00:00Z", "webhookUrl": "nowhere", "system": {"units": [
              {"id": "A", "minMw": 90, "maxMw": 10, "cost": {"linear": 1}},
              {"id": "B", "minMw": 0, "maxMw": 10, "cost": {"linear": 1e999}, "prohibtedZones": []}]}}
            """);

        var pointers = refusal.Expect(400, "invalid").Each("errors", "pointer");
        Assert.Superset(
            new HashSet<string> { "/deadline", "/webhookUrl", "/system/units/1/cost/linear", "/system/units/1/prohibtedZones" },
            pointers.ToHashSet());
        Assert.Contains(pointers, pointer => pointer.StartsWith("/system/units/0/m", StringComparison.Ordinal));
        Assert.Contains("prohibitedZones", refusal.Body, StringComparison.Ordinal);
        Assert.Empty((await service.Client.GetAsync("/v1/jobs"))["items"].EnumerateArray());
    }

    [Fact]
    public async Task A_body_that_is_no_document_is_refused_on_every_route()
    {
        await using var service = await TestService.StartAsync();
        byte[][] bodies =
        [
            [], [0], [0xFF, 0xFE, 0x7B], "null"u8.ToArray(), "[]"u8.ToArray(), "{\"a\""u8.ToArray(), "PK\u0003\u0004"u8.ToArray(),
            "{\"\\udc00\": 1}"u8.ToArray(), Encoding.ASCII.GetBytes(new string('[', 100_000)),
        ];
        string[] types = ["application/json", "text/csv; charset=none", "multipart/form-data", "multipart/form-data; boundary=x", ";;"];
        var trials = from route in PostRoutes from body in bodies from type in types select (route, body, type);

        foreach (var (route, body, type) in trials)
        {
            using var content = new ByteArrayContent(body);
            content.Headers.TryAddWithoutValidation("Content-Type", type);
            var refusal = await service.Client.SendAsync(HttpMethod.Post, route, content, ("Idempotency-Key", "k"));
            Assert.NotEmpty(refusal.Expect(400).Text("errors/0/detail"));
        }
    }

    [Fact]
    public async Task A_compressed_body_and_a_cut_list_of_faults_are_called_so()
    {
        await using var service = await TestService.StartAsync();
        using var gzip = new ByteArrayContent([0x1F, 0x8B, 8, 0]) { Headers = { ContentEncoding = { "gzip" } } };
        var words = string.Join(',', Enumerable.Repeat("\"x\"", Limits.ListedFaults + 1));

        var compressed = await service.Client.SendAsync(HttpMethod.Post, "/v1/jobs", gzip);
        var many = await service.Client.PostAsync("/v1/jobs", $$"""{"systemId": "coelho-15", "demandMw": [{{words}}]}""");

        Assert.Contains("compressed", compressed.Expect(400, "unreadable").Text("detail"), StringComparison.Ordinal);
        Assert.Contains("faults or more", many.Expect(400, "invalid").Text("detail"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_body_past_the_limit_gets_413(bool chunked)
    {
        await using var service = await TestService.StartAsync();
        using var body = new ByteArrayContent(new byte[Limits.BodyBytes + 1]);
        (string, string) framing = chunked ? ("Transfer-Encoding", "chunked") : ("Expect", "100-continue");

        (await service.Client.SendAsync(HttpMethod.Post, "/v1/jobs", body, framing)).Expect(413, "tooLarge");

        await service.Client.SubmitAsync(ServiceClient.SmallJob.PadRight(3 << 20));
    }

    [Theory, BothStores]
    public async Task Odd_paths_queries_and_headers_get_a_problem_or_are_ignored(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);
        var client = service.Client;
        var job = await client.SubmitAsync();

        (await client.GetAsync("/v1/nothing")).Expect(404, "notFound");
        (await client.GetAsync("/v1/jobs/%27%20OR%201=1")).Expect(404, "notFound");
        (await client.GetAsync("/v1/systems/%FF%01")).Expect(404, "notFound");
        Assert.Contains("GET", (await client.PostAsync(job)).Expect(405, "methodNotAllowed").Headers["Allow"], StringComparison.Ordinal);
        var query = (await client.GetAsync("/v1/jobs?status=1&tag=a&tag=b&limit=0&cursor=x")).Expect(400, "invalid");
        Assert.Equal(["?status", "?tag", "?limit", "?cursor"], query.Each("errors", "pointer"));
        foreach (var path in (string[])["/v1/jobs", "/v1/systems", job, $"{job}/result"])
        {
            Assert.Equal("?tags", (await client.GetAsync($"{path}?tags=x")).Expect(400).Text("errors/0/pointer"));
        }

        Assert.Equal("?dcmodle", (await client.PostAsync("/v1/systems?dcmodle=x", "{}")).Expect(400).Text("errors/0/pointer"));
        Assert.Equal("?wait", (await client.PostAsync("/v1/jobs?wait=9", ServiceClient.SmallJob)).Expect(400).Text("errors/0/pointer"));
        (await client.PostAsync("/v1/jobs", ServiceClient.SmallJob, ("Idempotency-Key", new string('k', 256)))).Expect(400, "invalid");
        await client.EndOfAsync(job);
        foreach (var value in (string[])["", "wait", "wait=-1", "wait=NaN", "wait=Infinity", "\"", "*/*;q=x", ",;="])
        {
            (await client.GetAsync(job, ("Prefer", value), ("If-None-Match", value), ("traceparent", value))).Expect(200);
            (await client.GetAsync($"{job}/result", ("Accept", value))).Expect(200);
        }
    }

    /// <summary>A value that passes validation must also be stored, solved and written without a fault.</summary>
    [Theory, BothStores]
    public async Task An_odd_value_anywhere_is_refused_or_solved(StoreKind store)
    {
        await using var service = await TestService.StartAsync(store);
        var random = new Random((int)store);
        for (var trial = 0; trial < 300; trial++)
        {
            var request = JsonNode.Parse(Examples.Jobs[random.Next(Examples.Jobs.Count)].Body)!;
            request["solver"] = JsonNode.Parse("""{"timeLimitSeconds": 0.2, "threads": 1, "relativeGap": 0.01}""");
            (request["tags"], request["deadline"]) = (new JsonArray("tag"), "2999-01-01T00:00:00Z");
            var nodes = Descendants(request).ToList();
            nodes[random.Next(nodes.Count)].ReplaceWith(JsonNode.Parse(OddValues[random.Next(OddValues.Length)]));

            var reply = await service.Client.PostAsync("/v1/jobs", request.ToJsonString());

            var ending = reply.Status == 202 ? await service.Client.EndOfAsync(reply.Headers["Location"]) : reply;
            Assert.True(ending.Status is 400 or 413 || ending.Text("status") == "succeeded", $"{request.ToJsonString()} gave {ending}");
        }
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        ((node as JsonObject)?.Select(field => field.Value) ?? node as JsonArray ?? []).OfType<JsonNode>()
            .SelectMany(child => Descendants(child).Append(child));
}

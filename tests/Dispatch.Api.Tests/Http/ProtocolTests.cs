using System.IO.Compression;
using Dispatch.Api.Security;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.Formats;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Http;

public sealed class ProtocolTests
{
    private static readonly string[] DescribingHeaders = ["Content-Type", "ETag", "Content-Disposition"];

    [Fact]
    public async Task Head_gets_the_status_and_headers_of_get_on_every_route_and_leaves_the_connection_usable()
    {
        var readOnly = TestKey.For("north", KeyAccess.Read);
        await using var service = await TestService.StartAsync([.. TwoTenants.Settings, .. readOnly.Settings]);
        using var tenants = new TwoTenants(service.Address);
        using var reader = new ServiceClient(service.Address, readOnly.Secret);
        var job = $"/v1/jobs/{(await tenants.North.SolveAsync()).Text("id")}";
        string[] paths =
        [
            "/", "/health/live", "/health/ready", "/metrics", "/swagger/index.html", "/swagger/v1/swagger.json", "/v1/jobs", "/v1/systems",
            "/v1/systems/valve-3", job, $"{job}?include=intervals", $"{job}/request", $"{job}/events", $"{job}/result",
            $"{job}/result?format=csv", $"{job}/result?format=xlsx", "/v1/jobs/none", "/v1/jobs?limit=0", "/v1/evaluations",
        ];

        foreach (var path in paths)
        {
            var head = await reader.SendAsync(HttpMethod.Head, path, null);
            var get = await reader.GetAsync(path);
            Assert.Equal(Describe(path, get), Describe(path, head));
            Assert.Contains(head.Headers.GetValueOrDefault("Content-Length"), (string?[])[null, $"{get.Content.Length}"]);
        }

        var live = await tenants.North.SubmitAsync(ServiceClient.LongJob());
        (await reader.SendAsync(HttpMethod.Head, $"{live}/events", null)).Expect(200);
        (await reader.GetAsync(live)).Expect(200);
        (await service.Client.SendAsync(HttpMethod.Head, job, null)).Expect(401);
        Assert.Contains("HEAD", (await tenants.North.PostAsync(job)).Expect(405).Headers["Allow"], StringComparison.Ordinal);

        static string Describe(string path, Reply reply) =>
            $"{path} {reply.Status} {string.Join(' ', DescribingHeaders.Select(reply.Headers.GetValueOrDefault))}";
    }

    [Fact]
    public async Task A_format_refused_with_q_0_is_not_brought_back_by_a_wildcard()
    {
        await using var service = await TestService.StartAsync();
        var path = $"/v1/jobs/{(await service.Client.SolveAsync()).Text("id")}/result";
        (string Accept, string Given)[] cases =
        [
            ("application/json;q=0, */*", MediaTypes.Csv),
            ("*/*, application/json;q=0, text/*;q=0", MediaTypes.Xlsx),
            ("application/json;q=0.1, */*;q=0.5", MediaTypes.Csv),
            ("text/*;q=0, text/csv", MediaTypes.Csv),
            ("*/*, text/csv", MediaTypes.Csv),
            ("text/csv;q=0, text/*", "application/problem+json"),
        ];

        foreach (var (accept, given) in cases)
        {
            var reply = await service.Client.GetAsync(path, ("Accept", accept));
            Assert.Equal((accept, given), (accept, reply.Headers["Content-Type"].Split(';')[0]));
        }
    }

    [Fact]
    public async Task Text_is_compressed_as_the_client_allows_but_events_and_workbooks_are_not()
    {
        await using var service = await TestService.StartAsync();
        var job = $"/v1/jobs/{(await service.Client.SolveAsync(LargeRequest.Json(new LargeRequest(50, 100).Job))).Text("id")}";
        (string Accepted, string? Used)[] cases =
        [
            ("gzip, deflate, br", "gzip"), ("gzip;q=0.5, br", "br"), ("gzip;q=0, *", "br"), ("gzip;q=0", null),
            ("identity, gzip;q=0.5", null),
        ];

        foreach (var path in (string[])[$"{job}?include=intervals", $"{job}/result", $"{job}/result?format=csv", $"{job}/request"])
        {
            var plain = await service.Client.GetAsync(path);
            foreach (var (accepted, used) in cases)
            {
                var reply = await service.Client.GetAsync(path, ("Accept-Encoding", accepted));
                Assert.Equal((accepted, used), (accepted, reply.Headers.GetValueOrDefault("Content-Encoding")));
                Assert.Contains("Accept-Encoding", reply.Headers["Vary"], StringComparison.Ordinal);
                Assert.Equal(plain.Body, Inflate(reply, used));
            }
        }

        foreach (var path in (string[])[$"{job}/events", $"{job}/result?format=xlsx"])
        {
            var reply = await service.Client.GetAsync(path, ("Accept-Encoding", "gzip"));
            Assert.NotEqual("gzip", reply.Headers.GetValueOrDefault("Content-Encoding"));
        }
    }

    private static string Inflate(Reply reply, string? coding)
    {
        var content = new MemoryStream(reply.Content.ToArray());
        using var text = new StreamReader(coding switch
        {
            "gzip" => new GZipStream(content, CompressionMode.Decompress),
            "br" => new BrotliStream(content, CompressionMode.Decompress),
            _ => (Stream)content,
        });
        return text.ReadToEnd();
    }
}

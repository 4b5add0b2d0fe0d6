using System.IO.Compression;
using System.Text;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.Core.Model;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Http;

public sealed class UploadTests
{
    private static readonly string TwoMegabytes = ServiceClient.SmallJob.PadRight(2_000_000);

    [Fact]
    public async Task Stalled_uploads_that_outweigh_the_heap_hold_up_nobody()
    {
        using var store = await TestStore.CreateAsync(StoreKind.Sqlite);
        await using var service = await ServiceProcess.StartAsync(heapMb: 128, [store.Setting, .. TwoTenants.Settings]);
        using var tenants = new TwoTenants(service.Client.Address);
        using var stalled = new StalledUploads();

        await stalled.AddAsync(service.Client.Address, TwoTenants.NorthKey.Secret, count: 150);

        Assert.Equal("optimal", (await tenants.North.SolveAsync(TwoMegabytes)).Text("outcome"));
        Assert.Equal("optimal", (await tenants.South.SolveAsync(TwoMegabytes)).Text("outcome"));
        Assert.False(service.HasPrinted("OutOfMemory"));
    }

    [Fact]
    public async Task A_tenant_whose_transfers_fill_its_share_of_the_disk_is_refused_alone_and_until_they_end()
    {
        await using var service = await TestService.StartAsync([.. TwoTenants.Settings, "Dispatch:TenantLimits:TransferMb=3"]);
        using var tenants = new TwoTenants(service.Address);
        using var stalled = new StalledUploads();
        await stalled.AddAsync(service.Address, TwoTenants.NorthKey.Secret, count: 1);

        // The wait lets the service take in the stalled upload, which would otherwise be the one to be refused.
        await tenants.South.SolveAsync(TwoMegabytes);
        var refusal = await Patience.UntilAsync(() => tenants.North.PostAsync("/v1/jobs", TwoMegabytes), reply => reply.Status != 202);

        Assert.Contains("Retry-After", refusal.Expect(429, "transfersFull").Headers);
        await tenants.South.SubmitAsync(TwoMegabytes);
        await tenants.North.SubmitAsync();
        stalled.Dispose();
        await Patience.UntilAsync(() => tenants.North.PostAsync("/v1/jobs", TwoMegabytes), reply => reply.Status == 202);
    }

    [Fact]
    public async Task A_gzip_body_is_the_same_request_and_the_limit_holds_for_what_it_inflates_to()
    {
        await using var service = await TestService.StartAsync();
        var table = Gzip("id,minMw,maxMw,linear\n" + string.Concat(Enumerable.Range(0, 5000).Select(unit => $"G{unit},0,100,{unit}\n")));
        var plain = await service.Client.PostAsync("/v1/jobs", ServiceClient.SmallJob, ("Idempotency-Key", "same"));

        Assert.Equal(plain.Text("id"), (await PostAsync("/v1/jobs", Gzip(TwoMegabytes))).Expect(202).Text("id"));
        Assert.Equal(5000, (await PostAsync("/v1/systems", table, mediaType: "text/csv")).Expect(201).Number("unitCount"));
        (await PostAsync("/v1/evaluations", Gzip(LargeRequest.Json(new LargeRequest(3, 2).Evaluation)))).Expect(200);
        (await PostAsync("/v1/jobs", Gzip(ServiceClient.SmallJob.PadRight(Limits.BodyBytes + 1)))).Expect(413, "tooLarge");
        foreach (var damaged in (byte[][])[table[..(table.Length / 2)], table[..^4], [.. table[..^8], .. new byte[8]], [.. "id,minMw"u8]])
        {
            var refusal = (await PostAsync("/v1/systems", damaged, mediaType: "text/csv")).Expect(400, "unreadable");
            Assert.Contains("gzip", refusal.Text("detail"), StringComparison.Ordinal);
        }

        Assert.Equal("gzip", (await PostAsync("/v1/jobs", table, coding: "br")).Expect(400, "unreadable").Headers["Accept-Encoding"]);

        Task<Reply> PostAsync(string path, byte[] body, string coding = "gzip", string mediaType = "application/json") =>
            service.Client.SendAsync(
                HttpMethod.Post,
                path,
                new ByteArrayContent(body) { Headers = { ContentEncoding = { coding }, ContentType = new(mediaType) } },
                ("Idempotency-Key", "same"));
    }

    private static byte[] Gzip(string text)
    {
        using var compressed = new MemoryStream();
        using (var gzip = new GZipStream(compressed, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return compressed.ToArray();
    }
}

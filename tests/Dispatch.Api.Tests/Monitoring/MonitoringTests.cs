using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Dispatch.Api.Tests.Fixtures;
using Dispatch.TestSupport;
using Dispatch.TestSupport.Service;

namespace Dispatch.Api.Tests.Monitoring;

/// <summary>On real processes, since metrics, traces and standard output each belong to a whole process.</summary>
public sealed class MonitoringTests
{
    [Fact]
    public async Task Metrics_count_jobs_and_hold_every_series_that_the_alert_rules_use()
    {
        using var store = await TestStore.CreateAsync(StoreKind.Sqlite);
        await using var service = await ServiceProcess.StartAsync(store.Setting, "Dispatch:Workers=1");
        await service.Client.SolveAsync();
        await service.Client.SubmitAsync(ServiceClient.LongJob());
        await service.Client.SubmitAsync();
        await service.Client.SubmitAsync();

        var page = await Patience.UntilAsync(
            () => service.Client.GetAsync("/metrics"),
            page => Sum(page, "dispatch_queue_depth", "priority=\"normal\"") == 2 && Sum(page, "dispatch_jobs_running") == 1);

        Assert.Equal(1, Sum(page, "dispatch_jobs_ended_total", "outcome=\"optimal\""));
        Assert.Equal(1, Sum(page, "dispatch_solve_duration_seconds_count"));
        Assert.Equal(1, Sum(page, "dispatch_solve_gap_count"));
        Assert.InRange(Sum(page, "dispatch_queue_age_seconds"), 1e-6, 3600);
        var rules = File.ReadAllText(Path.Combine(Repository.Root, "deploy", "prometheus", "alerts.yml"));
        var used = Regex.Matches(rules, @"\b(dispatch|http_server)_[a-z_]+").Select(match => match.Value).ToList();
        Assert.NotEmpty(used);
        Assert.All(used, name => Assert.Contains($"\n{name}{{", page.Body, StringComparison.Ordinal));
    }

    [Fact]
    public void The_pods_carry_the_job_label_that_the_alert_rules_select()
    {
        var selected = Regex.Matches(Read("prometheus/alerts.yml"), "job=\"(.*?)\"").Select(match => match.Groups[1].Value);

        var job = Assert.Single(selected.Distinct());
        Assert.Contains($"labels: {{job: {job}}}", Read("kubernetes/node.yaml"), StringComparison.Ordinal);
        Assert.Contains("jobLabel: job\n", Read("prometheus/pod-monitor.yaml"), StringComparison.Ordinal);

        static string Read(string file) => File.ReadAllText(Path.Combine(Repository.Root, "deploy", file)).ReplaceLineEndings("\n");
    }

    [Fact]
    public async Task A_trace_runs_from_request_to_job_and_logs_are_json_with_the_job_id_and_no_secrets()
    {
        const string TraceId = "4bf92f3577b34da6a3ce929d0e0e4736";
        const string Price = "987.654";
        ConcurrentQueue<string> exports = new();
        await using var collector = await LoopbackServer.StartAsync(async context =>
        {
            using var body = new StreamReader(context.Request.Body, Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
            exports.Enqueue(await body.ReadToEndAsync());
        });
        var key = TestKey.For("north");
        using var store = await TestStore.CreateAsync(StoreKind.Sqlite);
        await using var service = await ServiceProcess.StartAsync(
        [
            store.Setting, .. key.Settings,
            $"OTEL_EXPORTER_OTLP_ENDPOINT={collector.Address}", "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf", "OTEL_BSP_SCHEDULE_DELAY=50",
        ]);
        using var client = new ServiceClient(service.Client.Address, key.Secret);
        var request = $$$"""
            {"demandMw": 1, "system": {"units": [{"id": "Hidden", "minMw": 0, "maxMw": 9, "cost": {"linear": {{{Price}}}}}]}}
            """;

        (await client.PostAsync("/v1/jobs", request.Replace("maxMw", "mxMw", StringComparison.Ordinal))).Expect(400);
        var id = (await client.PostAsync("/v1/jobs", request, ("traceparent", $"00-{TraceId}-00f067aa0ba902b7-01"))).Text("id");

        // In OTLP's protobuf, a span begins with the bytes of its trace id, and its name follows within a few fields.
        var traceBytes = Regex.Escape(Encoding.Latin1.GetString(Convert.FromHexString(TraceId)));
        await Patience.UntilAsync(() => HasSpan("POST /v1/jobs") && HasSpan("solve job") && service.HasPrinted($"Job {id} ended"));
        var linesOfJob = service.Lines.Select(line => JsonElement.Parse(line)).Where(line => line.TryGetProperty("JobId", out _)).ToList();
        Assert.Equal(3, linesOfJob.Count);
        Assert.All(linesOfJob, line =>
            Assert.Equal((id, TraceId), (line.GetProperty("JobId").GetString(), line.GetProperty("@tr").GetString())));
        Assert.All(service.Lines.Concat(exports), text => Assert.DoesNotMatch($"{Regex.Escape(Price)}|Hidden|{key.Secret}", text));

        bool HasSpan(string name) => exports.Any(export => Regex.IsMatch(export, $"(?s){traceBytes}.{{0,40}}{name}"));
    }

    /// <summary>The sum of a metric's samples that carry the label.</summary>
    private static double Sum(Reply page, string name, string label = "") => page.Body.Split('\n')
        .Where(line => line.StartsWith($"{name}{{", StringComparison.Ordinal) && line.Contains(label, StringComparison.Ordinal))
        .Sum(line => double.Parse(line[(line.LastIndexOf('}') + 2)..].Split(' ')[0], CultureInfo.InvariantCulture));
}

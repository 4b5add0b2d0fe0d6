using Dispatch.Api.OpenApi;
using Dispatch.Api.Tests.Fixtures;

namespace Dispatch.Api.Tests.Evaluations;

public sealed class EvaluationTests
{
    [Fact]
    public async Task The_papers_best_schedule_is_dearer_than_printed_short_and_beyond_four_ramps()
    {
        await using var service = await TestService.StartAsync();

        var evaluation = (await service.Client.PostAsync("/v1/evaluations", Examples.Evaluation.Body)).Expect(200);

        Assert.False(evaluation["feasible"].GetBoolean());
        Assert.Equal(33135.30, evaluation.Number("totalCost"), 0.005);
        Assert.Equal(-32.97, evaluation.Number("intervals/0/mismatchMw"), 0.005);
        var ramps = evaluation["violations"].EnumerateArray().Where(violation => violation.GetProperty("kind").ValueEquals("ramp"));
        Assert.Equal(["G2", "G5", "G7", "G8"], ramps.Select(violation => violation.GetProperty("elements")[0].GetString()));
        Assert.Empty((await service.Client.GetAsync("/v1/jobs"))["items"].EnumerateArray());
    }
}

namespace Dispatch.Api.Tests.Cli;

public sealed class QuestionTests
{
    [Theory]
    [InlineData("entsoe", "--column", "Actual Total Load [MW] - BZN|XX=demandMw", 700)]
    [InlineData("pjm", "--where", "load_area=*", 800.5)]
    public async Task A_question_prints_the_flag_that_answers_it(string name, string flag, string value, double firstMw)
    {
        string[] args = ["solve", Invocation.Example("units/pypsa.csv"), Invocation.Example($"loads/{name}.csv"), "--format", "json"];

        var asked = (await Invocation.RunAsync(args)).Expect(2);
        var answered = (await Invocation.RunAsync([.. args, flag, value])).Expect(0);

        Assert.Contains($"answer: {flag} '{value}'", asked.Error, StringComparison.Ordinal);
        Assert.Equal(firstMw, answered.Json.GetProperty("intervals")[0].GetProperty("demandMw").GetDouble(), 1e-9);
    }
}

using Dispatch.Core.Model.Results;
using Dispatch.TestSupport;

namespace Dispatch.Core.Tests.Checking;

/// <summary>Evaluates schedules that are written out as users send them.</summary>
internal static class Evaluations
{
    public static Evaluation Evaluate(string json) => Evaluator.Evaluate(Requests.ParseEvaluation(json));

    /// <summary>Each violation as "interval kind elements amount", with the amount to six decimals.</summary>
    public static string[] Listed(this Evaluation evaluation) =>
    [
        .. evaluation.Violations.Select(
            found => $"{found.Interval} {found.Kind} [{string.Join(' ', found.Elements)}] {found.AmountMw:0.######}"),
    ];
}

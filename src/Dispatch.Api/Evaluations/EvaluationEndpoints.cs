using Dispatch.Api.Http;
using Dispatch.Api.OpenApi;
using Dispatch.Api.Results;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;

namespace Dispatch.Api.Evaluations;

internal static class EvaluationEndpoints
{
    private static readonly Operation Evaluate = new("evaluateSchedule", "Cost a schedule and list what it violates")
    {
        Description = "Takes a job request and anyone's schedule for it, and answers at once. Nothing is stored.",
        Body = [Content.Json<EvaluationRequest>(Examples.Evaluation)],
        Responses = [new(200, "The schedule's cost and violations.", Content.Json<Evaluation>()), Response.Invalid, Response.TooLarge],
    };

    public static void MapEvaluations(this IEndpointRouteBuilder api) =>
        api.MapPost("/evaluations", Answer).WithTags("Evaluations").Describe(Evaluate);

    private static SpooledResponse Answer(HttpContext context, ScheduleEvaluation evaluation) =>
        new(StoredResult.JsonContentType, (output, cancellation) => evaluation.WriteAsync(context, output, cancellation));
}

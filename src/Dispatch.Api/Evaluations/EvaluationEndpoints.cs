using Dispatch.Api.Http;
using Dispatch.Api.OpenApi;
using Dispatch.Api.Security;
using Dispatch.Api.Systems;
using Dispatch.Core;
using Dispatch.Core.Model;
using Dispatch.Core.Model.Results;
using Dispatch.Formats.Json;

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
        api.MapPost("/evaluations", EvaluateAsync).WithTags("Evaluations").Describe(Evaluate);

    private static async Task<IResult> EvaluateAsync(
        HttpContext context, Caller caller, BodyReader bodies, SystemStore systems, HeavyWork heavyWork)
    {
        return await bodies.UseAsync<IResult>(context.Request, async body =>
        {
            var draft = RequestReader.Read<EvaluationRequest>(body);
            var parsed = draft.Validate(await systems.FindSystemAsync(caller.Tenant, draft.SystemId));
            if (!parsed.IsValid)
            {
                return Problem.Refused(parsed.Faults, parsed.Kind);
            }

            var evaluation = await heavyWork.RunAsync(() => Evaluator.Evaluate(parsed.Value), context.RequestAborted);
            return TypedResults.Ok(evaluation with { Warnings = [.. parsed.Warnings.Except(evaluation.Warnings), .. evaluation.Warnings] });
        });
    }
}

using Dispatch.Api.Settings;
using Dispatch.Core.Model;
using FluentValidation;

namespace Dispatch.Api.Jobs;

/// <summary>The rules on a request that depend on the service's clock and settings. A failure's property is its JSON pointer.</summary>
internal sealed class PolicyValidator : AbstractValidator<TenantRequest>
{
    public PolicyValidator(DispatchSettings settings, TimeProvider clock)
    {
        RuleFor(job => job.Request.Deadline)
            .Must(deadline => deadline is null || deadline > clock.GetUtcNow())
            .WithMessage(_ => $"The deadline has passed: the service's clock says {clock.GetUtcNow():yyyy-MM-ddTHH:mm:ssZ}.")
            .OverridePropertyName("/deadline");
        RuleFor(job => job).Custom((job, context) =>
        {
            if (job.Request.WebhookUrl is { } url && settings.Webhooks.Refusal(job.Tenant, url) is { } refusal)
            {
                context.AddFailure("/webhookUrl", refusal);
            }
        });
    }
}

internal sealed record TenantRequest(string Tenant, JobRequest Request);

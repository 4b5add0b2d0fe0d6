using Dispatch.Api.Security;
using Dispatch.Api.Webhooks;
using FluentValidation;

namespace Dispatch.Api.Settings;

/// <summary>No message repeats the value of a setting that may be a secret.</summary>
internal sealed class SettingsValidator : AbstractValidator<DispatchSettings>
{
    private const string SecretForm = "whsec_ and then 24 to 64 random bytes in base64";

    public SettingsValidator(IConfiguration configuration)
    {
        RuleFor(settings => settings.DataDirectory).NotEmpty().WithName("Dispatch:DataDirectory");
        RuleFor(settings => settings.Workers).InclusiveBetween(1, 1024).WithName("Dispatch:Workers");
        RuleFor(settings => settings.UrgentWorkers).InclusiveBetween(0, 1024).WithName("Dispatch:UrgentWorkers");
        RuleFor(settings => settings.WorkMemoryMb).GreaterThanOrEqualTo(16).WithName("Dispatch:WorkMemoryMb");
        RuleFor(settings => settings.SettleSeconds).InclusiveBetween(0, 3600).WithName("Dispatch:SettleSeconds");
        RuleFor(settings => settings.RetentionDays).ExclusiveBetween(0, 100_000).WithName("Dispatch:RetentionDays");
        RuleFor(settings => settings.TenantLimits.LiveJobs).GreaterThan(0).WithName("Dispatch:TenantLimits:LiveJobs");
        RuleFor(settings => settings.TenantLimits.WritesPerSecond).GreaterThan(0).WithName("Dispatch:TenantLimits:WritesPerSecond");
        RuleFor(settings => settings.TenantLimits.ReadsPerSecond).GreaterThan(0).WithName("Dispatch:TenantLimits:ReadsPerSecond");
        RuleFor(settings => settings.TenantLimits.TransferMb).GreaterThan(0).WithName("Dispatch:TenantLimits:TransferMb");
        RuleForEach(settings => settings.CorsOrigins).Must(IsOrigin)
            .WithMessage("Dispatch:CorsOrigins takes origins such as https://ems.example.com, with no path, and not '{PropertyValue}'.");

        AddAccessRules();
        AddWebhookRules();
        if (string.IsNullOrEmpty(configuration.GetConnectionString("Postgres")))
        {
            AddSqliteRules(configuration.GetSection("ConnectionStrings"));
        }
    }

    private void AddSqliteRules(IConfigurationSection connectionStrings)
    {
        RuleFor(settings => settings.Role).Equal(NodeRole.Both)
            .WithMessage("Dispatch:Role must be Both without ConnectionStrings:Postgres, since SQLite serves a single process.");

        // With a misspelt name, a node would keep its jobs in a folder of its own, which a container loses.
        RuleFor(settings => settings)
            .Must(_ => connectionStrings.AsEnumerable().All(setting => string.IsNullOrEmpty(setting.Value)))
            .WithMessage("A connection string is set, but the only one that the service reads is ConnectionStrings:Postgres.");
    }

    private void AddAccessRules()
    {
        RuleForEach(settings => settings.ApiKeys)
            .Must(key => ApiKey.IsHash(key.Value.Hash))
            .WithMessage((_, key) => $"Dispatch:ApiKeys:{key.Key}:Hash must be the 64 hexadecimal digits that 'dispatch new-key' prints.")
            .Must(key => Caller.IsTenant(key.Value.Tenant))
            .WithMessage((_, key) => $"Dispatch:ApiKeys:{key.Key}:Tenant must be a name of 1 to 200 characters.");
        RuleFor(settings => settings.ApiKeys)
            .Must(keys => keys.Values.DistinctBy(key => key.Hash, StringComparer.OrdinalIgnoreCase).Count() == keys.Count)
            .WithMessage("Two of Dispatch:ApiKeys have the same hash. Give each a key of its own.");
        RuleFor(settings => settings.Jwt)
            .Must(jwt => jwt is null || IsTrustworthy(jwt.Authority))
            .WithMessage("Dispatch:Jwt:Authority must be the https address of the identity provider.")
            .Must(jwt => jwt is not { Audience: "" })
            .WithMessage("Dispatch:Jwt:Audience is required: without it, a token meant for any other service would be accepted.")
            .Must(jwt => jwt is not ({ TenantClaim: "" } or { RolesClaim: "" } or { WriteScope: "" }))
            .WithMessage("Dispatch:Jwt:TenantClaim, RolesClaim and WriteScope may be left out, but may not be empty.");
    }

    private void AddWebhookRules()
    {
        RuleFor(settings => settings.Webhooks.FirstRetrySeconds).InclusiveBetween(0.01, 3600)
            .WithName("Dispatch:Webhooks:FirstRetrySeconds");
        RuleForEach(settings => settings.Webhooks.AllowedHosts)
            .Must(host => !host.Contains('/') && Uri.TryCreate($"https://{host}", UriKind.Absolute, out _))
            .WithMessage("Dispatch:Webhooks:AllowedHosts takes a host or host:port, and not '{PropertyValue}'.");
        RuleForEach(settings => settings.Webhooks.Secrets)
            .Must(secret => WebhookSignature.KeyOf(secret.Value) is not null)
            .WithMessage((_, secret) => $"Dispatch:Webhooks:Secrets:{secret.Key} must be {SecretForm}.");
        RuleForEach(settings => settings.Webhooks.Signers)
            .Must(signer => WebhookSignature.KeyOf(signer.Value.Secret) is not null)
            .WithMessage((_, signer) => $"Dispatch:Webhooks:Signers:{signer.Key}:Secret must be {SecretForm}.")
            .Must(signer => Caller.IsTenant(signer.Value.Tenant))
            .WithMessage((_, signer) => $"Dispatch:Webhooks:Signers:{signer.Key}:Tenant must be a name of 1 to 200 characters.");
    }

    private static bool IsOrigin(string origin) =>
        Uri.TryCreate(origin, UriKind.Absolute, out var uri) && uri.GetLeftPart(UriPartial.Authority) == origin;

    private static bool IsTrustworthy(string authority) =>
        Uri.TryCreate(authority, UriKind.Absolute, out var uri) && (uri.Scheme == "https" || (uri.Scheme == "http" && uri.IsLoopback));
}

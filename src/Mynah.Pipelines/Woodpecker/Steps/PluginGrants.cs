using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Steps;

/// <summary>
/// What a step is granted because of its image: privilege, secrets restricted to that image, and git credentials. Each
/// grant requires that the step runs only the image's program, and no code from the config.
/// </summary>
internal sealed record PluginGrants(bool IsPlugin, bool IsPrivileged, bool HasRestrictedSecret, bool IsTrustedClone)
{
    private static readonly string[] NotInPlugins = ["commands", "entrypoint", "environment", "secrets"];

    private static readonly string[] ImageBuilders =
    [
        "plugins/docker", "plugins/gcr", "plugins/ecr", "woodpeckerci/plugin-docker-buildx",
        "crow-plugins/docker-buildx",
    ];

    public bool IsGuarded => IsPrivileged || HasRestrictedSecret || IsTrustedClone;

    public static PluginGrants Decide(
        YamlMapping step,
        RunContainer run,
        Dictionary<string, Value> variables,
        string label,
        Scope scope)
    {
        var policy = scope.Request.Policy;
        var image = run.Container.Image;
        var blocker = Array.Find(NotInPlugins, key => StepChecks.Has(step, key));
        var isPlugin = blocker is null;

        // With these keys the step is still a plugin, but the config could run its own code in the container, shadow
        // the image's programs, or set a variable such as PATH.
        blocker ??= run.Ready?.Command is not null ? "ready.command"
            : StepChecks.Has(step, "temp_volumes") && !policy.Trust.HasFlag(Trust.Volumes) ? "temp_volumes"
            : variables.Keys.Any(name => !name.StartsWith("PLUGIN_", StringComparison.Ordinal))
                && StepChecks.Has(step, "id_tokens") ? "id_tokens"
            : null;

        var isListed = image.Length > 0 && policy.IsPrivilegedPlugin(image);
        var isPrivileged = isListed && blocker is null;
        if (!isPrivileged && !run.Container.Privileged && scope.ReportsProblems && run.Commands.Count == 0
            && (isListed || BuildsImages(image)))
        {
            scope.Diagnostics.Warning(
                step["image"]!.Value.Span,
                $"the plugin {Quote(image)} needs privilege to build images, and runs without",
                isListed ? $"it loses that by having \"{blocker}\"" : "it is not on the list of privileged plugins");
        }

        var hasRestricted = false;
        foreach (var secret in variables.Values.SelectMany(value => value.Parts).OfType<SecretPart>())
        {
            if (scope.Request.Secrets is { } known && scope.ReportsProblems)
            {
                var rules = Check(secret, known, new Consumer(label, image, blocker), scope);
                hasRestricted |= rules.Any(rule => rule.Images.Count > 0);
            }
        }

        var isTrustedClone = blocker is null
            && policy.TrustedClonePlugins.Count > 0
            && ImageName.IsListed(image, policy.TrustedClonePlugins);
        return new PluginGrants(isPlugin, isPrivileged, hasRestricted, isTrustedClone);
    }

    private static bool BuildsImages(string image) =>
        image.Contains("plugin", StringComparison.Ordinal)
        && ImageName.Parse(image).IsGood(out var name, out _)
        && ImageBuilders.Contains(name.Path);

    private static IReadOnlyList<SecretRule> Check(
        SecretPart secret,
        IReadOnlyList<SecretRule> known,
        Consumer step,
        Scope scope)
    {
        scope.Budget.SpendPatternWork(known.Count * 16L, secret.Source);
        var rules = scope.Request.FindSecretRules?.Invoke(secret)
            ?? [.. known.Where(rule => SecretPart.Names.Equals(rule.Name, secret.Name)).Take(1)];
        if (rules.Count == 0)
        {
            var hint = Spelling.Suggest(secret.Name, known.Select(rule => rule.Name))
                ?? (scope.Request.IsLocal || scope.Request.IsDirect
                    ? "pass it with --secret NAME=VALUE or --secrets-file"
                    : "add it in the repository's settings");
            var message = $"{step.Label} needs the secret {Quote(secret.Name)}, which does not exist";
            scope.Diagnostics.Error(secret.Source, message, hint);
        }
        else if (rules.Select(rule => Violation(rule, step, scope)).FirstOrDefault(found => found is not null)
            is var (violation, hint))
        {
            scope.Diagnostics.Error(secret.Source, $"the secret {Quote(secret.Name)} {violation}", hint);
        }

        return rules;
    }

    private static (string Message, string? Hint)? Violation(SecretRule rule, Consumer step, Scope scope) => rule switch
    {
        { Refusal: { } refusal } => (refusal, null),
        _ when !scope.Request.IsLint && !rule.Allows(scope.Trigger.Event) => (
            $"is not available on {scope.Dialect.NameOf(scope.Trigger.Event)} events",
            "allow the event in the secret's settings, or give the step a \"when\""),
        { Images.Count: 0 } => null,
        _ when step.BlockingKey is not null => ("is only for plugins", $"{step.Label} has \"{step.BlockingKey}\""),
        _ when !ImageName.IsListed(step.Image, rule.Images) => (
            $"is not available to the image {Quote(step.Image)}",
            $"it is kept for {string.Join(", ", rule.Images)}"),
        _ => null,
    };

    /// <param name="Label">The step's name in messages.</param>
    /// <param name="Image">The step's image.</param>
    /// <param name="BlockingKey">The key that disqualifies the step from a plugin's grants, if there is one.</param>
    private sealed record Consumer(string Label, string Image, string? BlockingKey);
}

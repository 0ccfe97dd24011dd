using Mynah.Pipelines.Patterns;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Workflows;

/// <summary>Reads a workflow's <c>permissions</c>. The server decides whether to issue the credential.</summary>
internal static class PermissionsReader
{
    private const int MaxPatterns = 50;
    private const int MaxPatternLength = 500;
    private const string Example = "write permissions: {push: [refs/tags/*]}";

    /// <summary>
    /// Returns the globs of the refs that the workflow may push, or null if it requests no credential.
    /// </summary>
    public static List<string>? ReadPushRefs(YamlEntry? entry, Scope scope)
    {
        var map = scope.Read.Map(entry);
        foreach (var unknown in map?.Entries.Where(one => !Keys.Permissions.Contains(one.Name)) ?? [])
        {
            scope.Diagnostics.Error(unknown.Key.Span, $"there is no permission {Quote(unknown.Name)}", Example);
        }

        if (map?["push"] is not { } push)
        {
            return null;
        }

        var patterns = scope.Read.Strings(push);
        if (patterns.Count > MaxPatterns)
        {
            var message = $"\"push\" has {patterns.Count} patterns, and the limit is {MaxPatterns}";
            scope.Diagnostics.Error(push.Key.Span, message);
            return null;
        }

        if (scope is { Runs: true, Request.IsLint: false } && WhyNoCredential(scope) is { } why)
        {
            scope.Diagnostics.Warning(entry!.Key.Span, $"\"permissions\" gives no git credential {why}");
        }

        return [.. patterns.Where(pattern => IsValid(pattern, scope)).Select(pattern => pattern.Text)];
    }

    private static string? WhyNoCredential(Scope scope) => scope.Request switch
    {
        { IsLocal: true } => "in a local run",
        { IsDirect: true } => "in a direct run",
        _ when scope.Trigger.Event.IsAboutPullRequest() => "for a pull request",
        { Policy.IsHosted: false } => "for a repository that the server does not host",
        _ => null,
    };

    private static bool IsValid(YamlScalar pattern, Scope scope)
    {
        if (pattern.Text.Length > MaxPatternLength)
        {
            scope.Reject(pattern, $"a pattern of \"push\" is longer than the limit of {MaxPatternLength} characters");
            return false;
        }

        if (!pattern.Text.StartsWith("refs/", StringComparison.Ordinal))
        {
            var hint = "a branch is refs/heads/NAME, and a tag is refs/tags/NAME";
            scope.Reject(pattern, $"\"push\" takes full refs, not {Quote(pattern.Text)}", hint);
            return false;
        }

        if (!Glob.Parse(pattern.Text).IsGood(out _, out var problem))
        {
            scope.Reject(pattern, $"{Quote(pattern.Text)} is not a valid pattern: {problem.Message}");
            return false;
        }

        return true;
    }
}

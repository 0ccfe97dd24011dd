using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Conditions;

/// <summary>Decides whether a push or a pull request touched the files that a workflow or a step cares about.</summary>
internal sealed record PathFilter(YamlEntry Entry, List<Pattern> Include, List<Pattern> Exclude) : Filter(Entry)
{
    public string IgnoreMessage { get; init; } = "";

    public bool OnEmpty { get; init; } = true;

    public override string? Evaluate(Matcher matcher, Scope scope)
    {
        var message = scope.Trigger.Commit.Message;
        scope.Budget.SpendPatternWork((long)IgnoreMessage.Length * message.Length, Entry.Key.Span);
        if (IgnoreMessage.Length > 0 && message.Contains(IgnoreMessage, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        if (!matcher.HasChangedFiles)
        {
            return OnEmpty ? null : "path: no files changed, and on_empty is false";
        }

        if (OnEmpty && scope.Trigger.HasUnlistedChanges)
        {
            return null;
        }

        if (matcher.CoverAllChangedFiles(Exclude))
        {
            return $"path: every changed file is excluded by {Listed(Exclude)}";
        }

        return Include.Count == 0 || matcher.FindChangedFile(Include) is not null
            ? null
            : $"path: no changed file matches {Listed(Include)}";
    }
}

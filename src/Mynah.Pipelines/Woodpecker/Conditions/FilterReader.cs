using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Conditions;

/// <summary>Reads the filters of a <c>when</c> entry, and keeps those that apply to the event.</summary>
/// <param name="matcher">Compiles the filters' patterns.</param>
/// <param name="scope">Provides the trigger.</param>
/// <param name="platform">What the <c>platform</c> filter is compared with.</param>
internal sealed class FilterReader(Matcher matcher, Scope scope, string platform)
{
    public List<Filter> Read(YamlMapping entry, bool isWorkflow)
    {
        var trigger = scope.Trigger;
        var filters = new List<Filter>();
        void Add(Filter? filter, bool applies = true)
        {
            if (filter is not null && applies)
            {
                filters.Add(filter);
            }
        }

        scope.Read.WarnOfUnknownKeys(entry, Keys.Condition);
        Add(ReadEvent(entry["event"]));
        Add(ReadBranch(entry["branch"]));
        Add(ReadPatterns(entry["ref"], trigger.Commit.Ref));
        Add(ReadPatterns(entry["repo"], trigger.Repository.FullName));
        Add(ReadPatterns(entry["instance"], trigger.Installation.Host));
        Add(ReadPatterns(entry["platform"], platform));
        Add(ReadPatterns(entry["cron"], trigger.CronJob), trigger.Event == EventKind.Cron);
        if (scope.Dialect.HasDeploymentFilters)
        {
            Add(ReadPatterns(entry["environment"], trigger.DeployTarget), trigger.Event == EventKind.Deployment);
            Add(ReadPatterns(entry["task"], trigger.DeployTask), trigger.Event == EventKind.Deployment);
        }
        else
        {
            WarnOfDeployTask(entry["task"]);
            Add(scope.ReadExtension(
                entry["environment"],
                (target, inner) => new FilterReader(matcher, inner, platform).ReadDeployTarget(target)));
        }

        Add(ReadMatrix(entry["matrix"], isWorkflow), !isWorkflow);
        Add(ReadPath(entry["path"]), trigger.Event == EventKind.Push || trigger.Event.IsAboutPullRequest());
        Add(ReadEvaluate(entry["evaluate"]));
        return filters;
    }

    /// <summary>Returns null for a tag event, which has no branch.</summary>
    public Filter? ReadBranch(YamlEntry? entry) =>
        ReadPatterns(entry, scope.Trigger.Commit.Branch) is var filter && scope.Trigger.Event != EventKind.Tag
            ? filter
            : null;

    private PatternFilter? ReadPatterns(YamlEntry? entry, string fact)
    {
        if (entry?.Value is not YamlMapping map)
        {
            return entry is null ? null : new PatternFilter(entry, fact, Compile(entry), []);
        }

        scope.Read.WarnOfUnknownKeys(map, Keys.Patterns);
        return new PatternFilter(entry, fact, Compile(map["include"]), Compile(map["exclude"]));
    }

    private PatternFilter? ReadEvent(YamlEntry? entry)
    {
        if (ReadPatterns(entry, scope.Dialect.NameOf(scope.Trigger.Event)) is not { } filter)
        {
            return null;
        }

        if (filter.Entry.Value is YamlMapping)
        {
            scope.Deprecated(filter.Entry, "list the events by name", "\"event\" with include or exclude");
        }

        foreach (var name in filter.Include.Concat(filter.Exclude).Select(pattern => pattern.Source))
        {
            if (name.Text.AsSpan().IndexOfAny("*?[{") >= 0)
            {
                scope.Deprecated(filter.Entry, "list the events by name", "a pattern in \"event\"");
            }
            else if (EventKinds.Parse(name.Text) is not { } kind)
            {
                var hint = Spelling.Suggest(name.Text, EventKinds.Names)
                    ?? $"the events are {string.Join(", ", EventKinds.Names)}";
                scope.Diagnostics.Warning(name.Span, $"there is no event {Quote(name.Text)}", hint);
            }
            else if (scope.Dialect.NameOf(kind) is var own && own != name.Text)
            {
                var message = $"the event {Quote(name.Text)} never occurs under .{scope.Dialect.Name}";
                scope.Diagnostics.Warning(name.Span, message, $"here it is called \"{own}\"");
            }
        }

        return filter;
    }

    private PatternFilter? ReadDeployTarget(YamlEntry? entry)
    {
        if (entry is not null)
        {
            var instead = "use evaluate: 'CI_PIPELINE_DEPLOY_TARGET == \"name\"'";
            scope.Deprecated(entry, instead, "the \"environment\" filter");
        }

        return ReadPatterns(entry, scope.Trigger.DeployTarget);
    }

    private void WarnOfDeployTask(YamlEntry? entry)
    {
        if (entry is not null)
        {
            var message = $"the \"task\" filter is ignored under .{scope.Dialect.Name}";
            scope.Diagnostics.Warning(entry.Key.Span, message, "use evaluate: 'CI_PIPELINE_DEPLOY_TASK == \"name\"'");
        }
    }

    private PathFilter? ReadPath(YamlEntry? entry)
    {
        if (entry?.Value is not YamlMapping map)
        {
            return entry is null ? null : new PathFilter(entry, Compile(entry), []);
        }

        scope.Read.WarnOfUnknownKeys(map, Keys.Path);
        return new PathFilter(entry, Compile(map["include"]), Compile(map["exclude"]))
        {
            IgnoreMessage = scope.Read.Text(map["ignore_message"]) ?? "",
            OnEmpty = scope.Read.Boolean(map["on_empty"]) ?? true,
        };
    }

    private MatrixFilter? ReadMatrix(YamlEntry? entry, bool isWorkflow)
    {
        if (scope.Read.Map(entry) is not { } map)
        {
            return null;
        }

        if (isWorkflow)
        {
            var message = "the \"matrix\" filter is ignored on a workflow";
            scope.Diagnostics.Warning(entry!.Key.Span, message, "put it on a step");
        }

        var filter = new MatrixFilter(entry!, [], []);
        foreach (var outer in map.Entries)
        {
            var group = outer is { Name: "include" or "exclude", Value: YamlMapping inner } ? inner : null;
            foreach (var pair in group?.Entries ?? [outer])
            {
                if ((pair.Value as YamlScalar ?? scope.Read.Scalar(pair)) is { } pattern)
                {
                    var pairs = group is not null && outer.Name == "exclude" ? filter.Exclude : filter.Include;
                    pairs.Add(new AxisPattern(pair.Name, matcher.Compile(pattern, scope)));
                }
            }
        }

        return filter;
    }

    private EvaluateFilter? ReadEvaluate(YamlEntry? entry)
    {
        if (scope.Read.Scalar(entry) is not { Text.Length: > 0 } source)
        {
            return null;
        }

        foreach (var insertion in source.Insertions)
        {
            if (scope.Variables.Find(insertion.Variable).Origin == Origin.Event)
            {
                scope.Diagnostics.Warning(
                    insertion.Span,
                    $"{insertion.Variable} is pasted into an expression, which whoever chooses its text can rewrite",
                    $"write {insertion.Variable} without ${{}} and quotes");
            }
        }

        return new EvaluateFilter(entry!, source);
    }

    private List<Pattern> Compile(YamlEntry? entry) =>
        [.. scope.Read.Strings(entry).Select(source => matcher.Compile(source, scope))];
}

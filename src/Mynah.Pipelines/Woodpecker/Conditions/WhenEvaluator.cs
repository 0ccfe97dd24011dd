using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Conditions;

/// <summary>The result of evaluating the <c>when</c> of a workflow or a step.</summary>
/// <param name="Skip">Why the workflow or step does not run; null if it runs.</param>
/// <param name="Status">The outcomes that the <c>status</c> filters require; null if no such filter applies.</param>
internal sealed record WhenResult(Skip? Skip, Outcomes? Status = null);

/// <summary>
/// Evaluates <c>when</c>. A list matches if any entry matches, and an entry matches if all its filters match.
/// </summary>
internal sealed class WhenEvaluator(Matcher matcher, string platform)
{
    private const int ReasonsShown = 3;
    private const string NoTask = "the variable \"task\" is set, so only a workflow with \"evaluate\" can run";

    public WhenResult Evaluate(YamlEntry? when, Scope scope, bool isWorkflow)
    {
        var reader = new FilterReader(matcher, scope, platform);
        var misses = new List<Miss>();
        var (anyMatched, anyStatus, outcomes) = (false, false, Outcomes.None);
        var needsEvaluate = isWorkflow && SelectsByTask(scope);
        Skip? notLocal = null;

        foreach (var item in NodeReader.OneOrMany(when))
        {
            if (item.IsNull || scope.Read.Map(item, "an entry of \"when\"") is not { } entry)
            {
                continue;
            }

            var filters = reader.Read(entry, isWorkflow);
            var status = ReadStatus(Included(entry["status"], scope), scope, isWorkflow);
            if (scope.Read.Boolean(entry["local"]) == false && scope.Request.IsLocal && !isWorkflow)
            {
                notLocal ??= new Skip("local is false, and this is a local run", entry["local"]!.Key.Span);
            }

            // Once an entry has matched, a later entry can add a status, but its errors no longer fail the pipeline.
            var current = anyMatched ? scope with { Runs = false } : scope;
            var evaluate = filters.OfType<EvaluateFilter>().FirstOrDefault();
            evaluate?.Check(matcher, current);
            var miss = FirstMiss(filters, current) ?? (needsEvaluate && evaluate is null ? new(when!, NoTask) : null);
            anyMatched |= miss is null;
            if (miss is not null)
            {
                misses.Add(miss);
            }

            if (miss is null || scope.Dialect.CountsStatusOfEveryEntry)
            {
                anyStatus |= status is not null;
                outcomes |= status ?? Outcomes.Success;
            }
        }

        var skip = notLocal ?? (anyMatched || misses.Count == 0 ? null : Explain(misses));
        if (needsEvaluate && !anyMatched)
        {
            skip ??= new Skip(NoTask);
        }

        return new WhenResult(skip, anyStatus ? outcomes : null);
    }

    /// <summary>Evaluates Woodpecker 2's <c>branches</c>, which must match in addition to <c>when</c>.</summary>
    public Skip? EvaluateBranches(YamlEntry? entry, Scope scope) =>
        new FilterReader(matcher, scope, platform).ReadBranch(entry)?.Evaluate(matcher, scope) is { } reason
            ? new Skip(reason, entry!.Key.Span)
            : null;

    /// <summary>Reads the values of <c>status</c> or <c>runs_on</c>. Returns null if there are none.</summary>
    public static Outcomes? ReadStatus(YamlEntry? entry, Scope scope, bool isWorkflow)
    {
        string[] words = isWorkflow ? ["success", "failure", "any_failure"] : ["success", "failure"];
        Outcomes? outcomes = null;
        foreach (var word in scope.Read.Strings(NodeReader.WithoutEmptyItems(entry)))
        {
            var outcome = word.Text switch
            {
                "success" => Outcomes.Success,
                "failure" => Outcomes.Failure,
                "any_failure" when isWorkflow => Outcomes.AnyFailure,
                _ => Outcomes.None,
            };

            outcomes = outcome | (outcomes ?? Outcomes.None);
            if (outcome == Outcomes.None)
            {
                var hint = Spelling.Suggest(word.Text, words) ?? $"use one or more of {string.Join(", ", words)}";
                var message = $"there is no status {DiagnosticText.Quote(word.Text)}";
                var isError = entry!.Name == "runs_on"
                    && scope.Dialect.RefusesInvalidExtensions
                    && !word.IsSubstituted;
                var severity = isError ? Severity.Error : Severity.Warning;
                scope.Diagnostics.Add(new Diagnostic(severity, word.Span, message) { Hint = hint });
            }
        }

        return outcomes;
    }

    private static bool SelectsByTask(Scope scope) => scope.Dialect.HasTaskSelector
        && scope.Trigger.Event == EventKind.Manual
        && !string.IsNullOrWhiteSpace(scope.Variables.Find("task").Text);

    /// <summary>Crow also takes <c>status</c> as a map, of which it reads only <c>include</c>.</summary>
    private static YamlEntry? Included(YamlEntry? status, Scope scope)
    {
        if (status?.Value is not YamlMapping map)
        {
            return status;
        }

        scope.Read.WarnOfUnknownKeys(map, ["include"]);
        return map["include"];
    }

    /// <summary>
    /// Reasons from entries for this event are more useful than event mismatches, so they come first.
    /// </summary>
    private static Skip Explain(List<Miss> misses)
    {
        List<Miss> ordered = [.. misses.FindAll(miss => !miss.IsOfEvent), .. misses.FindAll(miss => miss.IsOfEvent)];
        var reasons = ordered.Select(miss => miss.Reason).Distinct().Take(ReasonsShown);
        return new Skip(string.Join("; ", reasons), ordered[0].Entry.Key.Span);
    }

    private Miss? FirstMiss(List<Filter> filters, Scope scope)
    {
        foreach (var filter in filters)
        {
            if (filter.Evaluate(matcher, scope) is { } reason)
            {
                return new Miss(filter.Entry, reason);
            }
        }

        return null;
    }

    private sealed record Miss(YamlEntry Entry, string Reason)
    {
        public bool IsOfEvent => Entry.Name == "event";
    }
}

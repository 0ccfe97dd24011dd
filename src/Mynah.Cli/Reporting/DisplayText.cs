using System.Globalization;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Cli.Reporting;

/// <summary>Formats the titles, statuses and durations of a run for display.</summary>
internal static class DisplayText
{
    public static string Title(Workflow workflow) => DiagnosticText.Sanitize(workflow.Title());

    public static string Reason(Skip skip) =>
        skip.Source is { } source ? $"{skip.Reason} ({source.File}:{source.Line})" : skip.Reason;

    public static string Time(TimeSpan? time) => time switch
    {
        null => "",
        { TotalHours: >= 1 } span => $"{(int)span.TotalHours}h{span.Minutes:00}m",
        { TotalMinutes: >= 1 } span => $"{span.Minutes}m{span.Seconds:00}s",
        { } span => span.TotalSeconds.ToString("0.0s", CultureInfo.InvariantCulture),
    };

    public static string Word(Status status) => status switch
    {
        Status.Success => "passed",
        Status.Failure => "failed",
        Status.Killed => "cancelled",
        Status.Blocked => "waits for approval",
        Status.Pending => "waits",
        _ => status.Name(),
    };

    public static string Symbol(Status status) => status switch
    {
        Status.Success => "✓",
        Status.Failure => "✗",
        Status.Killed => "■",
        Status.Blocked => "?",
        _ => "-",
    };

    /// <summary>Returns why the workflow or step did not pass, or an empty string if it passed.</summary>
    public static string Cause(Row row)
    {
        var cause = row.Reason
            ?? (row is StepRow { ExitCode: not (null or 0) and var code } ? $"exit code {code}" : "");
        var isIgnored = row is StepRow { Step: { OnFailure: FailurePolicy.Ignore } }
            or StepRow { ExitCode: not null, Step.Action: RunContainer { Detach: true } }
            or WorkflowRow { Workflow.IgnoreFailure: true };
        return DiagnosticText.Sanitize(isIgnored && row.Status == Status.Failure ? $"{cause} (ignored)".Trim() : cause);
    }

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}

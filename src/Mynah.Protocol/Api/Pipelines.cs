using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>A pipeline. Times are Unix seconds, or 0 for "not yet".</summary>
public sealed record PipelineInfo
{
    public required long Id { get; init; }

    public required long Number { get; init; }

    public required long Parent { get; init; }

    public required string Event { get; init; }

    public required IReadOnlyList<string> EventReason { get; init; }

    public required RunState Status { get; init; }

    public required IReadOnlyList<PipelineError> Errors { get; init; }

    public required long Created { get; init; }

    public required long Updated { get; init; }

    public required long Started { get; init; }

    public required long Finished { get; init; }

    public required string Commit { get; init; }

    public required string Branch { get; init; }

    public required string Ref { get; init; }

    public required string Refspec { get; init; }

    public required string Title { get; init; }

    public required string Message { get; init; }

    /// <summary>The commit's time.</summary>
    public required long Timestamp { get; init; }

    public required string Author { get; init; }

    public required string AuthorEmail { get; init; }

    public required string AuthorAvatar { get; init; }

    /// <summary>The user who started the pipeline, if the server could verify that.</summary>
    public required string Sender { get; init; }

    public required string ForgeUrl { get; init; }

    public required string DeployTo { get; init; }

    public required string DeployTask { get; init; }

    public required int RerunCount { get; init; }

    public required string ReviewedBy { get; init; }

    public required long Reviewed { get; init; }

    public string? Cron { get; init; }

    public bool FromFork { get; init; }

    /// <summary>Set once retention has deleted the pipeline's logs.</summary>
    public bool? LogsExpired { get; init; }

    /// <summary>Set once retention has deleted the pipeline's artifacts.</summary>
    public bool? ArtifactsExpired { get; init; }

    public CancelInfo? CancelInfo { get; init; }

    public IReadOnlyList<string>? ChangedFiles { get; init; }

    public IReadOnlyList<string>? PrLabels { get; init; }

    public string? PrMilestone { get; init; }

    public bool? PrDraft { get; init; }

    public string? TagTitle { get; init; }

    public ReleaseInfo? Release { get; init; }

    public bool? IsPrerelease { get; init; }

    /// <summary>Set while the whole pipeline waits for approval, as a fork's pull request does.</summary>
    public bool? NeedsApproval { get; init; }

    public IReadOnlyDictionary<string, string>? Variables { get; init; }

    /// <summary>Omitted in lists.</summary>
    public IReadOnlyList<WorkflowInfo>? Workflows { get; init; }

    /// <summary>The workflows that filters excluded. Omitted in lists.</summary>
    public IReadOnlyList<WorkflowInfo>? FilteredWorkflows { get; init; }
}

public sealed record ReleaseInfo(string Title, bool IsPrerelease);

public sealed record CancelInfo(
    string? CanceledByUser = null,
    long? SupersededBy = null,
    string? CanceledByStep = null);

/// <param name="Type"><c>linter</c> for a problem in a file, else <c>generic</c>.</param>
/// <param name="Message">What is wrong.</param>
/// <param name="IsWarning">Whether the pipeline runs despite the problem.</param>
/// <param name="Data">The problem's location.</param>
public sealed record PipelineError(string Type, string Message, bool IsWarning, ErrorPlace? Data = null);

/// <param name="File">The path from the repository's root.</param>
/// <param name="Line">One-based.</param>
/// <param name="Column">One-based.</param>
/// <param name="Text">The whole diagnostic, with its source line and caret.</param>
public sealed record ErrorPlace(string File, int Line, int Column, string Text);

public sealed record WorkflowInfo
{
    public required long Id { get; init; }

    public required long PipelineId { get; init; }

    /// <summary>Numbers the workflows and steps of one pipeline, from 1.</summary>
    public required int Pid { get; init; }

    public required string Name { get; init; }

    public required RunState State { get; init; }

    public string? Error { get; init; }

    /// <summary>Why the workflow was skipped, or what it waits for.</summary>
    public string? Reason { get; init; }

    public long? Queued { get; init; }

    public long? Started { get; init; }

    public long? Finished { get; init; }

    /// <summary>This and the next two members are Unix milliseconds.</summary>
    public long? QueuedMs { get; init; }

    public long? StartedMs { get; init; }

    public long? FinishedMs { get; init; }

    public long? AgentId { get; init; }

    public string? Platform { get; init; }

    /// <summary>The matrix values.</summary>
    public IReadOnlyDictionary<string, string>? Environ { get; init; }

    /// <summary>The pids of the workflow's dependencies.</summary>
    public required IReadOnlyList<int> DependsOn { get; init; }

    /// <summary>The user who approved or declined the workflow.</summary>
    public string? ReviewedBy { get; init; }

    public long? Reviewed { get; init; }

    /// <summary>
    /// If a restart reused the workflow's result: the number of the pipeline in which the workflow ran.
    /// </summary>
    public long? KeptFrom { get; init; }

    public required IReadOnlyList<StepInfo> Children { get; init; }

    /// <summary>The steps that filters excluded.</summary>
    public IReadOnlyList<StepInfo>? FilteredSteps { get; init; }
}

public sealed record StepInfo
{
    public required long Id { get; init; }

    public required string Uuid { get; init; }

    public required long PipelineId { get; init; }

    public required int Pid { get; init; }

    /// <summary>The pid of the step's workflow.</summary>
    public required int Ppid { get; init; }

    public required string Name { get; init; }

    public required RunState State { get; init; }

    /// <summary>clone, service, plugin, commands or cache.</summary>
    public required string Type { get; init; }

    public required int ExitCode { get; init; }

    public string? Error { get; init; }

    /// <summary>Why the step was skipped.</summary>
    public string? Reason { get; init; }

    public long? Started { get; init; }

    public long? Finished { get; init; }

    /// <summary>This and the next member are Unix milliseconds.</summary>
    public long? StartedMs { get; init; }

    public long? FinishedMs { get; init; }

    /// <summary>For a failed step: whether the workflow ignores the failure. Null if unknown.</summary>
    public bool? FailureIgnored { get; init; }

    /// <summary>Set once a user has deleted the step's log.</summary>
    public bool? LogDeleted { get; init; }
}

/// <param name="Id">The line number plus one.</param>
/// <param name="StepId">The step that printed the line.</param>
/// <param name="Time">Seconds since the step started.</param>
/// <param name="Line">The zero-based line number.</param>
/// <param name="Data">The text, without its newline.</param>
/// <param name="Type">0, for output.</param>
/// <param name="IsPartial">Set if the line is too long for one entry, and continues in the next entry.</param>
public sealed record LogEntry(
    long Id,
    long StepId,
    long Time,
    long Line,
    byte[] Data,
    int Type,
    bool? IsPartial = null)
{
    /// <summary>Milliseconds since the step started.</summary>
    public long TimeMs { get; init; }

    /// <summary>Set if the line shows a command, after "+ ".</summary>
    public CommandSource? Command { get; init; }
}

/// <summary>How the server identified a log line as a command.</summary>
[JsonConverter(typeof(LowerCaseNames<CommandSource>))]
public enum CommandSource
{
    /// <summary>The runner marked the line.</summary>
    Runner,

    /// <summary>The log has no marks, and the line starts with "+ ".</summary>
    Guess,
}

public sealed record ConfigInfo(string Hash, string Name, byte[] Data);

/// <summary>The options of a manual pipeline.</summary>
public sealed record PipelineOptions(
    string? Branch = null,
    string? Message = null,
    IReadOnlyDictionary<string, string>? Variables = null)
{
    /// <summary>The full ref of a branch or a tag, instead of <see cref="Branch"/>.</summary>
    public string? Ref { get; init; }

    /// <summary>The hash of a commit in the branch or tag, instead of the newest commit.</summary>
    public string? Commit { get; init; }
}

/// <summary>The options for deploying a pipeline's commit.</summary>
/// <param name="DeployTo">The target, such as "production".</param>
/// <param name="DeployTask">The deployment's task, if the config has several.</param>
/// <param name="Variables">All variables. A deployment inherits none from the earlier pipeline.</param>
public sealed record DeployOptions(
    string? DeployTo = null,
    string? DeployTask = null,
    IReadOnlyDictionary<string, string>? Variables = null);

/// <summary>What the caller may do with one pipeline.</summary>
/// <param name="Reviewable">
/// The ids of the workflows that the caller may approve or decline once they are blocked.
/// </param>
public sealed record PipelinePermissions(IReadOnlyList<long> Reviewable);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<PipelineInfo>))]
[JsonSerializable(typeof(List<LogEntry>))]
[JsonSerializable(typeof(List<ConfigInfo>))]
[JsonSerializable(typeof(PipelineOptions))]
[JsonSerializable(typeof(DeployOptions))]
[JsonSerializable(typeof(PipelinePermissions))]
internal sealed partial class PipelineJson : JsonSerializerContext;

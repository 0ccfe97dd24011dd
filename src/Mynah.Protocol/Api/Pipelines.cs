using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>Times are in seconds since 1970, and 0 for "not yet".</summary>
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

    /// <summary>The user who started it, as far as the server can vouch for that.</summary>
    public required string Sender { get; init; }

    public required string ForgeUrl { get; init; }

    public required string DeployTo { get; init; }

    public required string DeployTask { get; init; }

    public required int RerunCount { get; init; }

    public required string ReviewedBy { get; init; }

    public required long Reviewed { get; init; }

    public string? Cron { get; init; }

    public bool FromFork { get; init; }

    /// <summary>Set once the server's retention has deleted its logs.</summary>
    public bool? LogsExpired { get; init; }

    /// <summary>Set once the server's retention has deleted its artifacts.</summary>
    public bool? ArtifactsExpired { get; init; }

    public CancelInfo? CancelInfo { get; init; }

    public IReadOnlyList<string>? ChangedFiles { get; init; }

    public IReadOnlyList<string>? PrLabels { get; init; }

    public string? PrMilestone { get; init; }

    public bool? PrDraft { get; init; }

    public string? TagTitle { get; init; }

    public ReleaseInfo? Release { get; init; }

    public bool? IsPrerelease { get; init; }

    /// <summary>Set while nobody has approved it as a whole, as a fork's pull request must be.</summary>
    public bool? NeedsApproval { get; init; }

    public IReadOnlyDictionary<string, string>? Variables { get; init; }

    /// <summary>Left out of lists.</summary>
    public IReadOnlyList<WorkflowInfo>? Workflows { get; init; }

    /// <summary>The workflows that filters left out. Left out of lists.</summary>
    public IReadOnlyList<WorkflowInfo>? FilteredWorkflows { get; init; }
}

public sealed record ReleaseInfo(string Title, bool IsPrerelease);

public sealed record CancelInfo(
    string? CanceledByUser = null,
    long? SupersededBy = null,
    string? CanceledByStep = null);

/// <param name="Type"><c>linter</c> for a problem in a file, else <c>generic</c>.</param>
/// <param name="Message">What is wrong.</param>
/// <param name="IsWarning">Whether the pipeline runs all the same.</param>
/// <param name="Data">Where it is.</param>
public sealed record PipelineError(string Type, string Message, bool IsWarning, ErrorPlace? Data = null);

/// <param name="File">From the top of the repository.</param>
/// <param name="Line">From 1.</param>
/// <param name="Column">From 1.</param>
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

    /// <summary>Why it was skipped, or what it waits for.</summary>
    public string? Reason { get; init; }

    public long? Queued { get; init; }

    public long? Started { get; init; }

    public long? Finished { get; init; }

    /// <summary>This and the next two are in milliseconds since 1970.</summary>
    public long? QueuedMs { get; init; }

    public long? StartedMs { get; init; }

    public long? FinishedMs { get; init; }

    public long? AgentId { get; init; }

    public string? Platform { get; init; }

    /// <summary>Its matrix values.</summary>
    public IReadOnlyDictionary<string, string>? Environ { get; init; }

    /// <summary>The pids of the workflows that it depends on.</summary>
    public required IReadOnlyList<int> DependsOn { get; init; }

    /// <summary>Who approved or declined it.</summary>
    public string? ReviewedBy { get; init; }

    public long? Reviewed { get; init; }

    /// <summary>The number of the pipeline in which it really ran, if a restart kept it.</summary>
    public long? KeptFrom { get; init; }

    public required IReadOnlyList<StepInfo> Children { get; init; }

    /// <summary>The steps that filters left out.</summary>
    public IReadOnlyList<StepInfo>? FilteredSteps { get; init; }
}

public sealed record StepInfo
{
    public required long Id { get; init; }

    public required string Uuid { get; init; }

    public required long PipelineId { get; init; }

    public required int Pid { get; init; }

    /// <summary>Its workflow's pid.</summary>
    public required int Ppid { get; init; }

    public required string Name { get; init; }

    public required RunState State { get; init; }

    /// <summary>clone, service, plugin, commands or cache.</summary>
    public required string Type { get; init; }

    public required int ExitCode { get; init; }

    public string? Error { get; init; }

    /// <summary>Why it was skipped.</summary>
    public string? Reason { get; init; }

    public long? Started { get; init; }

    public long? Finished { get; init; }

    /// <summary>This and the next are in milliseconds since 1970.</summary>
    public long? StartedMs { get; init; }

    public long? FinishedMs { get; init; }

    /// <summary>For a step that failed: whether its workflow ignores that. Null if that is not known.</summary>
    public bool? FailureIgnored { get; init; }

    /// <summary>Set once a user has deleted its log.</summary>
    public bool? LogDeleted { get; init; }
}

/// <param name="Id">Its line number plus one.</param>
/// <param name="StepId">Whose log it is in.</param>
/// <param name="Time">Seconds since the step started.</param>
/// <param name="Line">From 0.</param>
/// <param name="Data">Without its line end.</param>
/// <param name="Type">0, for output.</param>
/// <param name="IsPartial">Set if the line is so long that the next entry goes on with it.</param>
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

/// <summary>How the server knows that a line of a log is a command.</summary>
[JsonConverter(typeof(LowerCaseNames<CommandSource>))]
public enum CommandSource
{
    /// <summary>The runner marked it.</summary>
    Runner,

    /// <summary>The log has no marks, and the line starts with "+ ".</summary>
    Guess,
}

public sealed record ConfigInfo(string Hash, string Name, byte[] Data);

/// <summary>What a manual pipeline is started with.</summary>
public sealed record PipelineOptions(
    string? Branch = null,
    string? Message = null,
    IReadOnlyDictionary<string, string>? Variables = null)
{
    /// <summary>The full name of a branch or a tag, in place of the branch.</summary>
    public string? Ref { get; init; }

    /// <summary>The hash of a commit that the branch or tag contains, in place of its newest.</summary>
    public string? Commit { get; init; }
}

/// <summary>What a pipeline's commit is deployed with.</summary>
/// <param name="DeployTo">The target, such as "production".</param>
/// <param name="DeployTask">The task, if the config tells several apart.</param>
/// <param name="Variables">All of them: the deployment has none of the earlier pipeline's.</param>
public sealed record DeployOptions(
    string? DeployTo = null,
    string? DeployTask = null,
    IReadOnlyDictionary<string, string>? Variables = null);

/// <summary>What the caller may do with one pipeline.</summary>
/// <param name="Reviewable">The ids of the workflows that the caller may approve or decline once they wait.</param>
public sealed record PipelinePermissions(IReadOnlyList<long> Reviewable);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<PipelineInfo>))]
[JsonSerializable(typeof(List<LogEntry>))]
[JsonSerializable(typeof(List<ConfigInfo>))]
[JsonSerializable(typeof(PipelineOptions))]
[JsonSerializable(typeof(DeployOptions))]
[JsonSerializable(typeof(PipelinePermissions))]
internal sealed partial class PipelineJson : JsonSerializerContext;

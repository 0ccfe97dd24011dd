using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>Where a pipeline, a workflow or a step stands. It is stored and sent by its lower-case name.</summary>
[JsonConverter(typeof(LowerCaseNames<RunState>))]
public enum RunState
{
    Pending,

    /// <summary>Waiting for approval.</summary>
    Blocked,
    Running,
    Success,
    Failure,
    Skipped,
    Killed,
    Declined,

    /// <summary>The config was refused, or the system failed; not a step.</summary>
    Error,
}

public static class RunStates
{
    public static bool HasEnded(this RunState state) => state >= RunState.Success;

    public static string Name(this RunState state) => state.ToString().ToLowerInvariant();
}

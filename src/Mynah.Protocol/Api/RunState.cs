using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>The status of a pipeline, a workflow or a step. Stored and sent as the lower-case name.</summary>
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

    /// <summary>
    /// The config was invalid, or the system failed. A failed step gives <see cref="Failure"/> instead.
    /// </summary>
    Error,
}

public static class RunStates
{
    public static bool HasEnded(this RunState state) => state >= RunState.Success;

    public static string Name(this RunState state) => state.ToString().ToLowerInvariant();
}

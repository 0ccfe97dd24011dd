using System.Collections.ObjectModel;
using Mynah.Runner.Secrets;

namespace Mynah.Agent;

public sealed record AgentOptions
{
    /// <summary>Each ends in a slash. They are equals, and are tried in turn.</summary>
    public required IReadOnlyList<Uri> Servers { get; init; }

    /// <summary>The shared agent secret, or this agent's own token.</summary>
    public required Secret Secret { get; init; }

    public required string DataFolder { get; init; }

    public string Name { get; init; } = Environment.MachineName;

    /// <summary>How many workflows it runs at a time.</summary>
    public int Capacity { get; init; } = 1;

    public IReadOnlyDictionary<string, string> Labels { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>
    /// Whether it runs the privileged containers of Agola configs in repositories that are not trusted.
    /// </summary>
    public bool AllowsPrivileged { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Takes each line of the agent's own log.</summary>
    public Action<string> Log { get; init; } = _ => { };
}

/// <summary>The agent cannot start or go on, and the message says what to do about it.</summary>
public sealed class AgentException(string message, Exception? cause = null) : Exception(message, cause);

using System.Collections.ObjectModel;
using Mynah.Runner.Secrets;

namespace Mynah.Agent;

public sealed record AgentOptions
{
    /// <summary>Equivalent server URLs, tried round-robin. Each ends in a slash.</summary>
    public required IReadOnlyList<Uri> Servers { get; init; }

    /// <summary>The shared agent secret, or this agent's own token.</summary>
    public required Secret Secret { get; init; }

    public required string DataFolder { get; init; }

    public string Name { get; init; } = Environment.MachineName;

    /// <summary>The maximum number of concurrent workflows.</summary>
    public int Capacity { get; init; } = 1;

    public IReadOnlyDictionary<string, string> Labels { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Whether untrusted repositories may run the privileged containers of Agola configs.</summary>
    public bool AllowsPrivileged { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Receives each line of the agent's own log.</summary>
    public Action<string> Log { get; init; } = _ => { };
}

/// <summary>The agent cannot start or continue. The message tells the user what to do.</summary>
public sealed class AgentException(string message, Exception? cause = null) : Exception(message, cause);

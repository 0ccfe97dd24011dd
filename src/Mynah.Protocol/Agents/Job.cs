using System.Collections.ObjectModel;
using Mynah.Pipelines.Plans;

namespace Mynah.Protocol.Agents;

/// <summary>
/// A workflow as it is sent to an agent. The job types are classes because a record's ToString would print secrets.
/// </summary>
public sealed class Job
{
    public required long Id { get; init; }

    /// <summary>
    /// The token that gives the agent access to the workflow's files while the agent holds the workflow.
    /// </summary>
    public required string Lease { get; init; }

    /// <summary>Such as <c>acme/app #12 build</c>, for the agent's own log.</summary>
    public required string Title { get; init; }

    /// <summary>The workflow's position in the plan.</summary>
    public required int Position { get; init; }

    public required Workflow Workflow { get; init; }

    public required JobSource Source { get; init; }

    public required JobSecrets Secrets { get; init; }

    /// <summary>The artifacts to restore, in the order of unpacking.</summary>
    public required IReadOnlyList<JobArtifact> Artifacts { get; init; }

    public required IReadOnlyDictionary<string, string> Outputs { get; init; }

    public required bool CollectsOutputs { get; init; }

    /// <summary>The limit for the whole workflow, counted from when the agent starts it.</summary>
    public required TimeSpan Timeout { get; init; }

    /// <summary>The log limit for each step.</summary>
    public required long MaxLogBytes { get; init; }

    /// <summary>False if the server is too old to read <see cref="RecordKind.Command"/>.</summary>
    public bool MarksCommands { get; init; }
}

public sealed class JobSecrets
{
    public static JobSecrets None { get; } = new()
    {
        Secrets = ReadOnlyDictionary<string, string>.Empty,
        Variables = ReadOnlyDictionary<string, string>.Empty,
        Masked = [],
        Registries = [],
    };

    /// <summary>The secret values, keyed by the names that the plan uses.</summary>
    public required IReadOnlyDictionary<string, string> Secrets { get; init; }

    public required IReadOnlyDictionary<string, string> Variables { get; init; }

    /// <summary>More values to mask. The workflow does not use them, but might print them.</summary>
    public required IReadOnlyList<string> Masked { get; init; }

    public required IReadOnlyList<JobRegistry> Registries { get; init; }
}

public sealed class JobRegistry
{
    public required string Host { get; init; }

    public required string Username { get; init; }

    public required string Password { get; init; }
}

/// <summary>
/// An archive that an earlier workflow saved, identified by the positions of that workflow and its step.
/// </summary>
public sealed record JobArtifact(int Workflow, string WorkflowName, int Step)
{
    /// <summary>The number of the deployed pipeline that saved it; null for the job's own pipeline.</summary>
    public long? Pipeline { get; init; }
}

/// <summary>The server's routes for agents. The runner builds blob names from the scopes below.</summary>
public static class AgentRoutes
{
    public const string Connect = "api/agent/connect";

    /// <summary>The agent's alias for the workflow's caches. The server maps the alias to the real scope.</summary>
    public const string CacheScope = "own";

    /// <summary>The agent's alias for the pipeline's artifacts.</summary>
    public const string ArtifactScope = "own";

    /// <summary>With <c>?name=</c>: GET, PUT and DELETE.</summary>
    public static string Blob(long workflow) => $"api/agent/workflows/{workflow}/blob";

    /// <summary>GET with <c>?prefix=</c> returns a list of <see cref="BlobListing"/>.</summary>
    public static string Blobs(long workflow) => $"api/agent/workflows/{workflow}/blobs";

    /// <summary>POST returns the identity tokens of the step at a position, keyed by name.</summary>
    public static string IdTokens(long workflow, int step) => $"api/agent/workflows/{workflow}/id-tokens?step={step}";
}

public sealed record BlobListing(string Name, long Size, DateTimeOffset Created);

using System.Collections.ObjectModel;
using Mynah.Pipelines.Plans;

namespace Mynah.Protocol.Agents;

/// <summary>
/// A workflow as an agent gets it. These are classes, not records, so that no value in them is printed.
/// </summary>
public sealed class Job
{
    public required long Id { get; init; }

    /// <summary>Proves, for as long as the agent holds the workflow, its right to that workflow's files.</summary>
    public required string Lease { get; init; }

    /// <summary>Such as <c>acme/app #12 build</c>, for the agent's own log.</summary>
    public required string Title { get; init; }

    /// <summary>Its position in the plan.</summary>
    public required int Position { get; init; }

    public required Workflow Workflow { get; init; }

    public required JobSource Source { get; init; }

    public required JobSecrets Secrets { get; init; }

    /// <summary>In the order in which they are unpacked.</summary>
    public required IReadOnlyList<JobArtifact> Artifacts { get; init; }

    public required IReadOnlyDictionary<string, string> Outputs { get; init; }

    public required bool CollectsOutputs { get; init; }

    /// <summary>For all of it, from the agent's start.</summary>
    public required TimeSpan Timeout { get; init; }

    /// <summary>For each step.</summary>
    public required long MaxLogBytes { get; init; }

    /// <summary>False from a server that is too old to read <see cref="RecordKind.Command"/>.</summary>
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

    /// <summary>By the names that the plan uses.</summary>
    public required IReadOnlyDictionary<string, string> Secrets { get; init; }

    public required IReadOnlyDictionary<string, string> Variables { get; init; }

    /// <summary>Further values to mask, which the workflow has no use for but might come across.</summary>
    public required IReadOnlyList<string> Masked { get; init; }

    public required IReadOnlyList<JobRegistry> Registries { get; init; }
}

public sealed class JobRegistry
{
    public required string Host { get; init; }

    public required string Username { get; init; }

    public required string Password { get; init; }
}

/// <summary>An archive that an earlier workflow saved, by the positions of that workflow and its step.</summary>
public sealed record JobArtifact(int Workflow, string WorkflowName, int Step)
{
    /// <summary>The number of the deployed pipeline that saved it; null for the job's own pipeline.</summary>
    public long? Pipeline { get; init; }
}

/// <summary>
/// The server's routes for agents. The names of blobs are those that the runner makes from these scopes.
/// </summary>
public static class AgentRoutes
{
    public const string Connect = "api/agent/connect";

    /// <summary>The agent's name for the caches that the workflow may use; the server knows which those are.</summary>
    public const string CacheScope = "own";

    /// <summary>Likewise, for the pipeline's artifacts.</summary>
    public const string ArtifactScope = "own";

    /// <summary>With <c>?name=</c>: GET, PUT and DELETE.</summary>
    public static string Blob(long workflow) => $"api/agent/workflows/{workflow}/blob";

    /// <summary>With <c>?prefix=</c>: a list of <see cref="BlobListing"/>.</summary>
    public static string Blobs(long workflow) => $"api/agent/workflows/{workflow}/blobs";

    /// <summary>POST: the identity tokens of the step at a position, by their names.</summary>
    public static string IdTokens(long workflow, int step) => $"api/agent/workflows/{workflow}/id-tokens?step={step}";
}

public sealed record BlobListing(string Name, long Size, DateTimeOffset Created);

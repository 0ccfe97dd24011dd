using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Agents;
using Mynah.Server.Pipelines;
using Repository = Mynah.Server.Repositories.Repository;

namespace Mynah.Server.Secrets;

/// <summary>Secrets and variables that were passed to a direct run, which gets no others.</summary>
internal sealed class PassedValues
{
    public required IReadOnlyDictionary<string, string> Secrets { get; init; }

    public required IReadOnlyDictionary<string, string> Variables { get; init; }
}

/// <summary>What is settled about a pipeline's secrets when it is created.</summary>
/// <param name="Rules">The secrets that exist for it, for planning.</param>
/// <param name="SealedValues">Stored with it, and handed to its restarts.</param>
internal sealed record SecretTerms(IReadOnlyList<SecretRule> Rules, byte[]? SealedValues);

/// <summary>Decides which secrets, variables and registry credentials a pipeline gets.</summary>
internal sealed class SecretSupply(Sealer sealer)
{
    public Task<SecretTerms> SettleAsync(PipelineRequest request, Trigger trigger, CancellationToken cancel) =>
        Task.FromResult(new SecretTerms([], sealer is null ? null : request.SealedValues));

    /// <summary>Resolves the values for one workflow, when it is handed out.</summary>
    /// <exception cref="WorkflowException">The workflow cannot run, and ends with that reason.</exception>
    public Task<JobSecrets> ResolveAsync(
        Repository repository,
        Pipeline pipeline,
        Workflow workflow,
        byte[]? sealedValues,
        CancellationToken cancel) => Task.FromResult(sealer is null ? JobSecrets.None : JobSecrets.None);
}

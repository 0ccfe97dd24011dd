using System.Collections.ObjectModel;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Agents;
using Mynah.Server.Secrets.Registries;
using Mynah.Server.Secrets.Stored;
using Mynah.Server.Secrets.Supply;
using Mynah.Server.Secrets.Variables;
using Mynah.Server.Secrets.Vaults;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Secrets;

/// <summary>Secrets and variables that were passed to a direct run, which gets no others.</summary>
internal sealed class PassedValues
{
    public static PassedValues None { get; } = new()
    {
        Secrets = ReadOnlyDictionary<string, string>.Empty,
        Variables = ReadOnlyDictionary<string, string>.Empty,
    };

    public required IReadOnlyDictionary<string, string> Secrets { get; init; }

    public required IReadOnlyDictionary<string, string> Variables { get; init; }
}

/// <summary>What is decided about a pipeline's secrets when the pipeline is created.</summary>
/// <param name="Rules">The rules of the secrets that the pipeline can see, for planning.</param>
/// <param name="FindRules">Finds the rules that a use of a secret must satisfy.</param>
/// <param name="SealedValues">Encrypted values that are stored with the pipeline and reused by restarts.</param>
internal sealed record PlannedSecrets(
    IReadOnlyList<SecretRule> Rules,
    Func<SecretPart, IReadOnlyList<SecretRule>> FindRules,
    byte[]? SealedValues)
{
    /// <summary>For <see cref="PlanRequest.StoredVariables"/>.</summary>
    public Dictionary<string, string?> Variables { get; init; } = [];
}

/// <summary>Decides which secrets, variables and registry credentials a pipeline gets.</summary>
internal sealed class SecretProvider(Database database, Sealer sealer, VaultTokens tokens, TimeProvider clock)
{
    private const string NotForForks = "is not given to a fork, since the repository does not allow that";

    public async Task<PlannedSecrets> PlanAsync(SecretRequest request, Trigger trigger, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        var repository = request.Repository;
        var earlier = Open(repository, request.SealedValues);
        if (repository.Source == SourceKind.Direct)
        {
            return PlanDirect(repository, trigger, request.Passed ?? earlier?.Passed ?? PassedValues.None);
        }

        if (request.IsFork && !repository.SecretsForForks)
        {
            // Every name gets the same refusal, so that a fork's author cannot discover which secrets exist.
            return new PlannedSecrets([], secret => SecretSource.Refused(secret.Name, NotForForks).Rules, null);
        }

        var access = await database.ReadAsync(db => SecretAccess.ReadAsync(db, repository, trigger.Event));

        // A deployment also starts from an earlier pipeline, but has a different event and so different access.
        var pinned = earlier?.Event == trigger.Event ? earlier : await ChooseVariablesAsync(access, trigger);
        var variables = new Dictionary<string, string?>(pinned.Empty ?? []);
        foreach (var variable in pinned.Variables)
        {
            variables[variable.Name] = null;
        }

        return new PlannedSecrets(
            [.. access.Nearest.Select(secret => secret.Rule)],
            secret => access.Find(secret)?.Rules ?? [],
            Seal(repository, pinned))
        {
            Variables = variables,
        };
    }

    /// <summary>Resolves the values for one workflow, when it is dispatched.</summary>
    /// <exception cref="WorkflowException">The workflow cannot run, and ends with that reason.</exception>
    public async Task<JobSecrets> ResolveAsync(
        SecretRequest request,
        EventKind kind,
        Workflow workflow,
        CancellationToken cancel)
    {
        var repository = request.Repository;
        var pinned = Open(repository, request.SealedValues);
        if (repository.Source == SourceKind.Direct)
        {
            var passed = pinned?.Passed ?? PassedValues.None;
            return new() { Secrets = passed.Secrets, Variables = passed.Variables, Masked = [], Registries = [] };
        }

        var needs = Needs.Of(workflow);
        if (request.IsFork && !repository.SecretsForForks)
        {
            return needs.Secrets is [{ Secret: var secret }, ..]
                ? throw new WorkflowException($"{secret.Source}: the secret {Quote(secret.Name)} {NotForForks}")
                : JobSecrets.None;
        }

        var access = await database.ReadAsync(db => SecretAccess.ReadAsync(db, repository, kind));
        var registries = await database.ReadAsync(db => db.RegistriesAsync(access.Chain));
        using var vaults = new VaultSession(tokens, sealer, clock, cancel);
        return await new SecretResolver(access, needs, sealer, vaults).GatherAsync(pinned?.Variables ?? [], registries);
    }

    private PlannedSecrets PlanDirect(Repository repository, Trigger trigger, PassedValues passed)
    {
        const string NotPassed = "was not passed to this direct run, which gets no others; use --secret NAME=VALUE";
        var names = passed.Secrets.Keys.ToHashSet(SecretPart.Names);
        return new PlannedSecrets(
            [.. names.Select(name => new SecretRule(name))],
            secret => [new SecretRule(secret.Name) { Refusal = names.Contains(secret.Name) ? null : NotPassed }],
            Seal(repository, new PinnedValues { Event = trigger.Event, Variables = [], Passed = passed }));
    }

    private async Task<PinnedValues> ChooseVariablesAsync(SecretAccess access, Trigger trigger)
    {
        var variables = await database.ReadAsync(db => db.VariablesAsync(access.Chain));
        var chooser = new VariableChooser(access, trigger.Commit.Ref, trigger.Event.IsAboutPullRequest());
        var pinned = new List<PinnedVariable>();
        var empty = new Dictionary<string, string?>();
        foreach (var (account, source) in chooser.ChooseAll(variables))
        {
            if (source?.Secret is { } secret)
            {
                pinned.Add(new PinnedVariable
                {
                    Name = account.Name,
                    SecretId = secret.Id,
                    Key = account.SecretVar ?? StoredSecret.OnlyKey,
                    Value = secret.IsInVault ? null : secret.Open(sealer)[source.Key],
                });
            }
            else
            {
                // A variable that has no value for this ref is empty by design.
                empty[account.Name] = account.Index is null ? null : account.Reason;
            }
        }

        return new PinnedValues { Event = trigger.Event, Variables = pinned, Empty = empty };
    }

    private byte[] Seal(Repository repository, PinnedValues values) =>
        sealer.Seal(StoredJson.Write(values, SecretsJson.Types), PurposeFor(repository));

    private PinnedValues? Open(Repository repository, byte[]? box) =>
        box is null
            ? null
            : StoredJson.Read<PinnedValues>(sealer.Open(box, PurposeFor(repository)), SecretsJson.Types);

    private static string PurposeFor(Repository repository) => $"values repo/{repository.Id}";
}

/// <summary>The pipeline that needs secrets.</summary>
/// <param name="Repository">The pipeline's repository.</param>
/// <param name="IsFork">Whether the commit comes from a fork.</param>
/// <param name="SealedValues">The values pinned for the pipeline, or for the pipeline that it restarts.</param>
/// <param name="Passed">The values passed to a new direct run.</param>
internal sealed record SecretRequest(
    Repository Repository,
    bool IsFork,
    byte[]? SealedValues,
    PassedValues? Passed = null);

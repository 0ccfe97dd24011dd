using Mynah.Pipelines.Plans;
using Mynah.Protocol.Agents;
using Mynah.Server.Secrets.Levels;
using Mynah.Server.Secrets.Registries;
using Mynah.Server.Secrets.Stored;
using Mynah.Server.Secrets.Vaults;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Server.Secrets.Supply;

/// <summary>Resolves one workflow's values by the current rules, not the rules at planning time.</summary>
internal sealed class SecretResolver(SecretAccess access, Needs needs, Sealer sealer, VaultSession vaults)
{
    private const int MaxCharacters = 8 << 20;

    private readonly Dictionary<string, string> _secrets = new(SecretPart.Names);
    private readonly Dictionary<string, string> _variables = [];
    private readonly HashSet<string> _masked = [];
    private readonly Dictionary<long, Dictionary<string, string>> _opened = [];

    public async Task<JobSecrets> GatherAsync(
        IReadOnlyList<PinnedVariable> variables,
        IEnumerable<Owned<StoredRegistry>> registries)
    {
        foreach (var use in needs.Secrets)
        {
            await AddAsync(use);
        }

        foreach (var variable in variables)
        {
            await AddAsync(variable);
        }

        // Secrets in a vault are not read just to be masked.
        var available = access.Nearest
            .Where(secret => secret is { IsInVault: false, Events: not "" } && secret.Rule.Allows(access.Event));
        _masked.UnionWith(available.SelectMany(secret => Open(secret).Values));
        _masked.ExceptWith(["", .. _secrets.Values, .. _variables.Values]);
        if (_masked.Concat(_secrets.Values).Concat(_variables.Values).Sum(value => (long)value.Length) > MaxCharacters)
        {
            throw new WorkflowException(
                $"together, the secrets and variables of its event pass the limit of {MaxCharacters} characters");
        }

        return new JobSecrets
        {
            Secrets = _secrets,
            Variables = _variables,
            Masked = [.. _masked],
            Registries =
            [
                .. registries
                    .Where(registry => !registry.IsOverridden && needs.RegistryHosts.Contains(registry.Row.Address))
                    .Select(registry => new JobRegistry
                    {
                        Host = registry.Row.Address,
                        Username = registry.Row.Username,
                        Password = registry.Row.Open(sealer),
                    }),
            ],
        };
    }

    private async Task AddAsync(SecretUse use)
    {
        var name = use.Secret.Name;
        var subject = $"{use.Secret.Source}: the secret {Quote(name)}";
        var source = access.Find(use.Secret) ?? throw new WorkflowException($"{subject} no longer exists");
        if (source.WhyNot(access.Event, use.GuardedImage) is { } refusal)
        {
            throw new WorkflowException($"{subject} was changed after the pipeline was planned, and {refusal}");
        }

        var value = await ReadAsync(source, subject);
        if (!_secrets.TryAdd(name, value) && _secrets[name] != value)
        {
            throw new WorkflowException($"{subject} differs from another only in letter case, which steps ignore");
        }
    }

    private async Task AddAsync(PinnedVariable variable)
    {
        var source = access.FindById(variable.SecretId) switch
        {
            null => SecretSource.Refused(variable.Name, "no longer exists"),
            var secret when variable.Value is null => access.ForVariable(secret, variable.Key),
            var secret => access.Judge(secret),
        };
        var refusal = source.WhyNot(access.Event, guardedImage: null);
        if (needs.Variables.Contains(variable.Name))
        {
            var subject = $"the secret behind the variable {Quote(variable.Name)}";
            _variables[variable.Name] = refusal is null
                ? variable.Value ?? await ReadAsync(source, subject)
                : throw new WorkflowException($"{subject} {refusal}; a new pipeline chooses the variable anew");
        }
        else if (refusal is null && variable.Value is { } unused)
        {
            _masked.Add(unused);
        }
    }

    private async Task<string> ReadAsync(SecretSource source, string subject)
    {
        try
        {
            return source.Document is { } document
                ? await vaults.ReadAsync(document, source.Key)
                : Open(source.Secret!)[source.Key];
        }
        catch (VaultException error)
        {
            var vault = Quote(source.Document!.Integration.Name);
            throw new WorkflowException($"{subject} cannot be read: the vault {vault} {error.Message}", error);
        }
    }

    private Dictionary<string, string> Open(StoredSecret secret) =>
        _opened.TryGetValue(secret.Id, out var data) ? data : _opened[secret.Id] = secret.Open(sealer);
}

using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Secrets.Levels;
using Mynah.Server.Secrets.Stored;
using Mynah.Server.Secrets.Vaults;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Secrets.Supply;

/// <summary>
/// The secrets that a repository may use at one moment, for one event. Planning and dispatch each read an instance, so
/// both apply the same rules.
/// </summary>
internal sealed class SecretAccess
{
    private readonly List<Owned<StoredSecret>> _secrets;
    private readonly ILookup<string, Owned<StoredSecret>> _byName;
    private readonly VaultAccess _vaults;

    private SecretAccess(List<Scope> chain, List<Owned<StoredSecret>> secrets, VaultAccess vaults, EventKind kind)
    {
        (Chain, _secrets, _vaults, Event) = (chain, secrets, vaults, kind);
        _byName = secrets.ToLookup(secret => StoredSecret.KeyOf(secret.Row.Name));
    }

    /// <summary>The repository's scope and its ancestors, nearest first.</summary>
    public List<Scope> Chain { get; }

    public EventKind Event { get; }

    /// <summary>The nearest secret of each name.</summary>
    public IEnumerable<StoredSecret> Nearest =>
        _secrets.Where(secret => !secret.IsOverridden).Select(secret => secret.Row);

    public static async Task<SecretAccess> ReadAsync(DbConnection db, Repository repository, EventKind kind)
    {
        var chain = await Scope.Of(repository).ChainAsync(db);
        return new SecretAccess(chain, await db.SecretsAsync(chain), await VaultAccess.ReadAsync(db, chain), kind);
    }

    /// <summary>Resolves <c>from_secret</c>: a secret, a key as <c>name.key</c>, or a vault reference.</summary>
    public SecretSource? Find(SecretPart part)
    {
        if (part.Vault is { } place)
        {
            var integration = _vaults.Find(place.Integration);
            return new SecretSource([_vaults.RuleFor(Chain[0], integration, place.Path, Event)])
            {
                Key = place.Key,
                Document = integration is null ? null : new VaultDocument(integration, place.Path, place.Version),
            };
        }

        var name = part.Name;
        if (Named(name).FirstOrDefault() is { } whole)
        {
            return ForStep(whole, StoredSecret.OnlyKey);
        }

        // Search only up to the longest stored name, so that a huge name in a file costs no extra time.
        var last = Math.Min(name.Length - 1, SecretEditor.MaxNameLength);
        for (var dot = name.LastIndexOf('.', last); dot > 0; dot = name.LastIndexOf('.', dot - 1))
        {
            if (Named(name[..dot]).FirstOrDefault() is { Row.HasKeys: true } secret)
            {
                return ForStep(secret, name[(dot + 1)..]);
            }
        }

        return null;
    }

    /// <summary>
    /// Finds a variable's secret: the nearest at or above the variable's scope, or else one below it.
    /// </summary>
    public Owned<StoredSecret>? FindFrom(Scope owner, string name) =>
        Named(name).FirstOrDefault(secret => Chain.IndexOf(secret.Scope) >= Chain.IndexOf(owner))
        ?? Named(name).FirstOrDefault();

    /// <summary>
    /// Returns null if the secret was deleted, or the repository has moved out of the secret's scope.
    /// </summary>
    public Owned<StoredSecret>? FindById(long id) => _secrets.Find(secret => secret.Row.Id == id);

    public SecretSource ForVariable(Owned<StoredSecret> owned, string key)
    {
        var secret = owned.Row;
        if (secret.FindKey(key) is not { } found)
        {
            var why = key == StoredSecret.OnlyKey ? "has several keys, and none is named" : $"has no key {Quote(key)}";
            return SecretSource.Refused(secret.Name, why);
        }

        return Judge(owned) with { Key = secret.VaultKey ?? found };
    }

    /// <summary>Returns a source with the rules that apply to every key of a secret.</summary>
    public SecretSource Judge(Owned<StoredSecret> owned)
    {
        var secret = owned.Row;
        if (secret.IntegrationId is not { } id)
        {
            return new SecretSource([secret.Rule]) { Secret = secret };
        }

        var integration = _vaults.Find($"{id}");
        return new SecretSource([secret.Rule, _vaults.RuleFor(owned.Scope, integration, secret.VaultPath!, Event)])
        {
            Secret = secret,
            Document = integration is null ? null : new(integration, secret.VaultPath!, secret.VaultVersion ?? 0),
        };
    }

    /// <summary>A secret without events is only for variables, so that a step cannot bypass their conditions.</summary>
    private SecretSource ForStep(Owned<StoredSecret> secret, string key) => secret.Row switch
    {
        { Events: "", Name: var name } =>
            SecretSource.Refused(name, "is only for variables, since its settings list no events"),
        { HasKeys: true, Name: var name } when key == StoredSecret.OnlyKey =>
            SecretSource.Refused(name, $"has several keys; name one as {name}.KEY"),
        _ => ForVariable(secret, key),
    };

    private IEnumerable<Owned<StoredSecret>> Named(string name) => _byName[StoredSecret.KeyOf(name)];
}

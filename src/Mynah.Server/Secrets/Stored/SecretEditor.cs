using Mynah.Pipelines.Plans;
using Mynah.Server.Secrets.Levels;
using Mynah.Server.Secrets.Vaults;

namespace Mynah.Server.Secrets.Stored;

/// <summary>Validates a request and applies it to a secret. Errors never quote a secret's values or keys.</summary>
internal sealed class SecretEditor(Sealer sealer)
{
    public const int MaxNameLength = 255;

    private const int MaxNoteLength = 1000;
    private const int MaxKeys = 100;

    // With its name, a value must fit into one environment variable, which Linux limits to 128 KiB.
    private const int MaxValueBytes = 120 * 1024;
    private const int MaxDataBytes = 256 * 1024;

    public static string CheckName(string? name, string member) =>
        name is { Length: <= MaxNameLength }
        && name.Trim('.').Length > 0
        && name == name.Trim()
        && !name.Any(letter => char.IsControl(letter) || letter == '/')
        && !name.StartsWith(VaultPlace.Prefix, StringComparison.OrdinalIgnoreCase)
            ? name
            : throw Errors.Unprocessable(
                $"{member}: a secret's name has 1 to {MaxNameLength} characters, no \"/\", no space at either end, "
                + $"and does not start with \"{VaultPlace.Prefix}\"");

    /// <summary>
    /// Counts the kinds of content given. Woodpecker's clients send an empty value to mean "unchanged".
    /// </summary>
    public static int CountContents(SecretInput input) =>
        new[] { input.Value is [_, ..], input.Data is not null, input.Vault is not null, ChangesKeys(input) }
            .Count(isGiven => isGiven);

    public async Task<StoredSecret> ApplyAsync(DbConnection db, Scope scope, StoredSecret old, SecretInput input)
    {
        if (CountContents(input) > 1 || (CountContents(input) == 0 && old is { SealedData: null, IsInVault: false }))
        {
            throw Errors.Unprocessable("a secret needs exactly one of \"value\", \"data\" and \"vault\"");
        }

        if (input.Note is { } note && (note.Length > MaxNoteLength || note.Contains('\0')))
        {
            throw Errors.Unprocessable($"note: it may have up to {MaxNoteLength} characters, and no NUL");
        }

        var secret = old with
        {
            Name = input.Name is [_, ..] name ? CheckName(name, "name") : old.Name,
            Events = input.Events is { } events ? Filters.CheckEvents(events) : old.Events,
            Images = input.Images is { } images ? Filters.CheckImages(images) : old.Images,
            Note = input.Note ?? old.Note,
        };
        secret = input switch
        {
            { Vault: { } pointer } => await PointAsync(db, scope, secret, pointer),
            { Data: { } data } => secret.Holding(CheckData(data), sealer),
            { Value: [_, ..] value } =>
                secret.Holding(new() { [StoredSecret.OnlyKey] = Check(value, "value") }, sealer),
            _ when ChangesKeys(input) => secret.Holding(CheckData(ChangeKeys(old, input)), sealer),
            _ when old.IsInVault => secret,

            // Re-encrypt, because the encryption is bound to the name, which may have changed.
            _ => secret.Holding(old.Open(sealer), sealer),
        };
        return secret.HasKeys || secret.Events != ""
            ? secret
            : throw Errors.Unprocessable("events: a secret with one value needs at least one, such as \"push\"");
    }

    private static bool ChangesKeys(SecretInput input) => input.SetKeys?.Count > 0 || input.RemoveKeys?.Count > 0;

    private Dictionary<string, string> ChangeKeys(StoredSecret old, SecretInput input)
    {
        if (old.KeysJson is null)
        {
            throw Errors.Unprocessable("set_keys: only a secret that holds several values has keys to change");
        }

        var data = new Dictionary<string, string>(old.Open(sealer), StringComparer.OrdinalIgnoreCase);
        if (input.RemoveKeys?.Distinct().All(key => key is not null && data.Remove(key)) == false)
        {
            throw Errors.Unprocessable("remove_keys: the secret does not have one of these keys");
        }

        foreach (var (key, value) in input.SetKeys is { Count: > 0 } wanted ? CheckData(wanted) : [])
        {
            data[key] = value;
        }

        return data;
    }

    private static async Task<StoredSecret> PointAsync(
        DbConnection db,
        Scope scope,
        StoredSecret secret,
        VaultPointer pointer)
    {
        var name = VaultPlace.ParseIntegration(pointer.Integration ?? "").OrRefuse("vault.integration");
        var path = VaultPlace.ParsePath(pointer.Path ?? "").OrRefuse("vault.path");
        var key = pointer.Key is [_, ..] given ? VaultPlace.ParseKey(given).OrRefuse("vault.key") : null;
        if (pointer.Version < 0)
        {
            throw Errors.Unprocessable("vault.version: it cannot be negative");
        }

        var access = await VaultAccess.ReadAsync(db, await scope.ChainAsync(db));
        if (access.Find(name) is not { } integration || !access.Reaches(scope, integration, path))
        {
            throw Errors.Unprocessable($"vault: this place {VaultAccess.NotAllowed(scope)}");
        }

        return secret with
        {
            KeysJson = null,
            SealedData = null,
            IntegrationId = integration.Id,
            IntegrationName = integration.Name,
            VaultPath = path,
            VaultKey = key,
            VaultVersion = pointer.Version > 0 ? pointer.Version : null,
        };
    }

    private static Dictionary<string, string> CheckData(IReadOnlyDictionary<string, string> data)
    {
        if (data.Count is 0 or > MaxKeys)
        {
            throw Errors.Unprocessable($"data: it must have 1 to {MaxKeys} keys");
        }

        if (data.Keys.Distinct(StringComparer.OrdinalIgnoreCase).Count() < data.Count)
        {
            throw Errors.Unprocessable("data: two keys differ only in letter case");
        }

        var valid = data.ToDictionary(
            entry => VaultPlace.ParseKey(entry.Key).OrRefuse("data"),
            entry => Check(entry.Value, "data"));
        return valid.Values.Sum(Encoding.UTF8.GetByteCount) <= MaxDataBytes
            ? valid
            : throw Errors.Unprocessable(
                $"data: together the values are larger than the limit of {MaxDataBytes} bytes");
    }

    private static string Check(string? value, string member) =>
        value is not null && !value.Contains('\0') && Encoding.UTF8.GetByteCount(value) <= MaxValueBytes
            ? value
            : throw Errors.Unprocessable($"{member}: a value must be text of up to {MaxValueBytes} bytes, without NUL");
}

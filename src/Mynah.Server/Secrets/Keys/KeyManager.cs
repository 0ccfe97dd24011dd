using Mynah.Server.Directory.Access;

namespace Mynah.Server.Secrets.Keys;

/// <summary>
/// Loads and rotates the encryption key. A key is on disk and listed in <c>encryption_keys</c> before it is used, and
/// is dropped only at startup, when no request can still hold a value encrypted with it. After a crash at any point,
/// every value can therefore be decrypted, and the next startup finishes the rotation.
/// </summary>
internal sealed class KeyManager(
    ServerOptions options,
    DataFolder folder,
    Database database,
    Sealer sealer,
    Resealer resealer,
    ILogger<KeyManager> log) : IDisposable
{
    private readonly KeyFile _file = new(folder.KeyFile);
    private readonly SemaphoreSlim _rotation = new(1);

    public SecretsKeyInfo Info => new(sealer.Keys[0].Id, UsesFile ? "file" : "environment");

    private bool UsesFile => options.EncryptionKey is null;

    /// <exception cref="StartupException">A stored value is encrypted with a key that the server lacks.</exception>
    public async Task LoadAsync()
    {
        var own = options.EncryptionKey is { } given ? [new SealingKey(given)] : _file.Read() ?? [];
        var old = options.OldEncryptionKeys.Select(key => new SealingKey(key)).ToList();
        var listed = (await database.ReadAsync(db => db.QueryAsync<string>("SELECT id FROM encryption_keys"))).ToList();
        await RequireAsync(listed.Except(own.Concat(old).Select(key => key.Id)).ToList(), own);
        var current = own.FirstOrDefault() ?? SealingKey.Generate();
        await database.JoinAsync(current.Id);
        if (own.Count == 0)
        {
            own = [current];
            _file.Write(own);
        }

        sealer.Keys = [.. own, .. old];
        await database.WriteAsync(transaction => ListAsync(transaction, current));
        if (listed.Exists(id => id != current.Id))
        {
            await RetireOthersAsync(current);
        }

        if (own.Count > 1)
        {
            _file.Write([current]);
        }

        sealer.Keys = [current];
    }

    public async Task<SecretsKeyInfo> RotateAsync(Caller caller)
    {
        if (!UsesFile)
        {
            throw Errors.Conflict(
                "the key comes from MYNAH_ENCRYPTION_KEY: set a new one there, put the present one into "
                + "MYNAH_OLD_ENCRYPTION_KEYS, and restart the server");
        }

        await _rotation.WaitAsync();
        try
        {
            var key = SealingKey.Generate();
            List<SealingKey> keys = [key, .. sealer.Keys];
            await RequireAloneAsync(key);
            _file.Write(keys);
            await database.WriteAsync(async transaction =>
            {
                await ListAsync(transaction, key);
                await transaction.AuditAsync(caller.Name, "key.rotate", "encryption key", $"from {keys[1]} to {key}");
            });
            sealer.Keys = keys;
            return Info with { Resealed = await resealer.ResealAsync() };
        }
        finally
        {
            _rotation.Release();
        }
    }

    public void Dispose() => _rotation.Dispose();

    /// <summary>
    /// Throws if other servers are running, since they would not learn the new key. Otherwise registers the key, so
    /// that no server can start without it.
    /// </summary>
    private async Task RequireAloneAsync(SealingKey key)
    {
        try
        {
            await database.JoinAsync(key.Id);
        }
        catch (StartupException)
        {
            throw Errors.Conflict("other servers are running with the present key; stop them first");
        }
    }

    /// <summary>Throws if a stored value is still encrypted with a missing key.</summary>
    private async Task RequireAsync(List<string> absent, List<SealingKey> own)
    {
        if (absent.Count == 0 || absent.Intersect(await resealer.KeysInUseAsync()).FirstOrDefault() is not { } id)
        {
            return;
        }

        var cause = (UsesFile, own) switch
        {
            (true, []) => $"{_file.Path} is missing. Restore that file, or set MYNAH_ENCRYPTION_KEY to the key",
            (true, _) => $"{_file.Path} holds another ({own[0]}). Restore that file, or set MYNAH_ENCRYPTION_KEY",
            _ => $"MYNAH_ENCRYPTION_KEY is another ({own[0]}). Set the right one or, to change keys, put the earlier "
                + "one into MYNAH_OLD_ENCRYPTION_KEYS",
        };
        throw new StartupException($"the stored secrets are sealed with the key {id}, and {cause}");
    }

    private async Task RetireOthersAsync(SealingKey current)
    {
        var count = await resealer.ResealAsync();
        var outcome = $"everything is sealed with the key {current}; {count} values were sealed anew";
        await database.WriteAsync(async transaction =>
        {
            await transaction.Db.ExecuteAsync("DELETE FROM encryption_keys WHERE id <> @Id", new { current.Id });
            await transaction.AuditAsync("", "key.retire", "encryption key", outcome);
        });
        log.Note($"{outcome}, and older keys are no longer needed");
    }

    private static Task<int> ListAsync(Transaction transaction, SealingKey key) => transaction.Db.ExecuteAsync(
        "INSERT INTO encryption_keys (id) VALUES (@Id) ON CONFLICT DO NOTHING",
        new { key.Id });
}

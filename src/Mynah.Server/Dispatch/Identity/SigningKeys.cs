using Mynah.Pipelines.Planning;
using Mynah.Server.Directory.Access;

namespace Mynah.Server.Dispatch.Identity;

/// <summary>
/// Manages the keys that sign identity tokens. Keys are read from the database for each use, so all servers see a
/// rotation at once. The first key is generated on first use.
/// </summary>
internal sealed class SigningKeys(Database database, Sealer sealer) : IDisposable
{
    // Services cache the key set, so a new key is published this long before it signs.
    private const long Notice = 60 * 60_000;

    // The longest token lifetime, plus a margin for clock skew.
    private const long RetiredKeyLife = (Limits.MaxIdTokenMinutes + 10) * 60_000;

    // Generates one key at a time, because generation is slow and anybody may request the key set.
    private readonly SemaphoreSlim _making = new(1);

    /// <summary>
    /// Lists, oldest first, the keys that sign, will sign, or signed tokens which may still be valid.
    /// </summary>
    public async Task<List<SigningKey>> PublishedAsync()
    {
        var keys = await database.ReadAsync(AllAsync) is [_, ..] found ? found : await MakeFirstAsync();
        var oldest = SignerAt(keys, database.Now - RetiredKeyLife);
        return keys.FindAll(key => key.Id >= oldest.Id);
    }

    public async Task<SigningKey> CurrentAsync() => SignerAt(await PublishedAsync(), database.Now);

    /// <param name="caller">The user to record in the audit log.</param>
    /// <param name="revoke">
    /// Whether the new key signs at once and all other keys are deleted, which invalidates their tokens.
    /// </param>
    public async Task RotateAsync(Caller caller, bool revoke)
    {
        var published = await PublishedAsync();
        if (!revoke && published.Count > 1 && published[^1].SignsFrom > database.Now)
        {
            throw Errors.Conflict("a new key is published already, and will sign within the hour");
        }

        var key = SigningKey.Generate(sealer) with { Id = published[^1].Id + 1 };
        await database.WriteAsync(async transaction =>
        {
            if (!await TryAddAsync(transaction, key, transaction.Now + (revoke ? 0 : Notice)))
            {
                throw Errors.Conflict("the key was rotated just now");
            }

            await transaction.Db.ExecuteAsync(
                "DELETE FROM signing_keys WHERE id < @oldest",
                new { oldest = revoke ? key.Id : published[0].Id });
            var action = revoke ? "identity-key.revoke" : "identity-key.rotate";
            await transaction.AuditAsync(caller.Name, action, "identity key", $"the new one is {key.Thumbprint()}");
        });
    }

    public void Dispose() => _making.Dispose();

    private static SigningKey SignerAt(List<SigningKey> keys, long time) =>
        keys.FindLast(key => key.SignsFrom <= time) ?? keys[0];

    private static async Task<List<SigningKey>> AllAsync(DbConnection db) =>
        [.. await db.QueryAsync<SigningKey>("SELECT * FROM signing_keys ORDER BY id")];

    private static async Task<bool> TryAddAsync(Transaction transaction, SigningKey key, long signsFrom) =>
        await transaction.Db.ExecuteAsync(
            """
            INSERT INTO signing_keys (id, modulus, exponent, sealed_private_key, created, signs_from)
            VALUES (@Id, @Modulus, @Exponent, @box, @Now, @signsFrom) ON CONFLICT (id) DO NOTHING
            """,
            new { key.Id, key.Modulus, key.Exponent, box = Blob.Of(key.SealedPrivateKey), transaction.Now, signsFrom })
        > 0;

    /// <summary>If two servers generate the first key at once, only one key is stored and both use it.</summary>
    private async Task<List<SigningKey>> MakeFirstAsync()
    {
        await _making.WaitAsync();
        try
        {
            if (await database.ReadAsync(AllAsync) is [])
            {
                var key = SigningKey.Generate(sealer) with { Id = 1 };
                await database.WriteAsync(transaction => TryAddAsync(transaction, key, transaction.Now));
            }

            return await database.ReadAsync(AllAsync);
        }
        finally
        {
            _making.Release();
        }
    }
}

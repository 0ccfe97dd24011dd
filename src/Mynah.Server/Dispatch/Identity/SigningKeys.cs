using Mynah.Pipelines.Planning;
using Mynah.Server.Directory.Access;

namespace Mynah.Server.Dispatch.Identity;

/// <summary>
/// The keys for identity tokens. They are read from the database for each use, so all servers agree at once. The first
/// is made when it is first needed.
/// </summary>
internal sealed class SigningKeys(Database database, Sealer sealer) : IDisposable
{
    // Services cache the key set, so a new key is published this long before it signs.
    private const long Notice = 60 * 60_000;

    // Beyond the longest life of a token, for clocks that differ.
    private const long RetiredKeyLife = (Limits.MaxIdTokenMinutes + 10) * 60_000;

    // Making a key takes a while, and anybody may ask for the key set.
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

    /// <param name="caller">For the audit log.</param>
    /// <param name="revoke">Whether the new key signs at once, and all others are withdrawn with their tokens.</param>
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

    /// <summary>If two servers do this at once, one stores its key and both use that key.</summary>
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

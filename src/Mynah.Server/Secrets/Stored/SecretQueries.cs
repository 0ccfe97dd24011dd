using Mynah.Server.Secrets.Levels;

namespace Mynah.Server.Secrets.Stored;

internal static class SecretQueries
{
    public static Task<List<Owned<StoredSecret>>> SecretsAsync(this DbConnection db, IEnumerable<Scope> chain) =>
        Inheritance.GatherAsync(
            chain,
            scope => db.QueryAsync<StoredSecret>(
                """
                SELECT secrets.*, integrations.name AS integration_name
                FROM secrets LEFT JOIN integrations ON integrations.id = integration_id
                WHERE scope_key = @Key ORDER BY secrets.name_key
                """,
                new { scope.Key }),
            secret => StoredSecret.KeyOf(secret.Name));

    public static Task<StoredSecret?> FindSecretAsync(this DbConnection db, Scope scope, string name) =>
        db.QuerySingleOrDefaultAsync<StoredSecret>(
            """
            SELECT secrets.*, integrations.name AS integration_name
            FROM secrets LEFT JOIN integrations ON integrations.id = integration_id
            WHERE scope_key = @Key AND secrets.name_key = @nameKey
            """,
            new { scope.Key, nameKey = StoredSecret.KeyOf(name) });

    public static Task<long> CountSecretsAsync(DbConnection db, Scope scope) =>
        db.ExecuteScalarAsync<long>("SELECT COUNT(*) FROM secrets WHERE scope_key = @Key", new { scope.Key });

    /// <summary>Inserts an empty row for <see cref="UpdateSecretAsync"/> to fill.</summary>
    public static Task<long> AddSecretAsync(Transaction transaction, Scope scope, string name) =>
        transaction.Db.ExecuteScalarAsync<long>(
            """
            INSERT INTO secrets (scope_key, group_id, repository_id, name, name_key, events, images, note)
            VALUES (@Key, @GroupId, @RepositoryId, @name, @nameKey, '', '', '') RETURNING id
            """,
            new { scope.Key, scope.GroupId, scope.RepositoryId, name, nameKey = StoredSecret.KeyOf(name) });

    public static Task UpdateSecretAsync(Transaction transaction, StoredSecret secret) =>
        transaction.Db.ExecuteAsync(
            """
            UPDATE secrets SET name = @Name, name_key = @nameKey, events = @Events, images = @Images, note = @Note,
              keys_json = @KeysJson, sealed_data = @box, integration_id = @IntegrationId, vault_path = @VaultPath,
              vault_key = @VaultKey, vault_version = @VaultVersion
            WHERE id = @Id
            """,
            new
            {
                secret.Id,
                secret.Name,
                nameKey = StoredSecret.KeyOf(secret.Name),
                secret.Events,
                secret.Images,
                secret.Note,
                secret.KeysJson,
                box = Blob.Of(secret.SealedData),
                secret.IntegrationId,
                secret.VaultPath,
                secret.VaultKey,
                secret.VaultVersion,
            });
}

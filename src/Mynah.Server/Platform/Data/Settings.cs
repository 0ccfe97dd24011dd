namespace Mynah.Server.Platform.Data;

/// <summary>Reads and writes the named values in the <c>settings</c> table.</summary>
internal static class Settings
{
    public static Task<string?> FindAsync(DbConnection db, string name) =>
        db.ExecuteScalarAsync<string?>("SELECT value FROM settings WHERE name = @name", new { name });

    public static Task SetAsync(Transaction transaction, string name, string value) => transaction.Db.ExecuteAsync(
        """
        INSERT INTO settings (name, value) VALUES (@name, @value)
        ON CONFLICT (name) DO UPDATE SET value = excluded.value
        """,
        new { name, value });

    public static Task DeleteAsync(Transaction transaction, string name) =>
        transaction.Db.ExecuteAsync("DELETE FROM settings WHERE name = @name", new { name });
}

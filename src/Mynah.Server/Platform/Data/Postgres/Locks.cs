namespace Mynah.Server.Platform.Data.Postgres;

/// <summary>
/// The first halves of the advisory locks' keys. A one-piece key is a repository's id, for its lock scope.
/// </summary>
internal static class Locks
{
    /// <summary>Held exclusively by a write that locks the whole database, and shared by all other writes.</summary>
    public const int Writing = 0x4D594E01;

    /// <summary>Each server holds this lock, with its number, for as long as it is connected.</summary>
    public const int Server = 0x4D594E02;

    /// <summary>With a part of the key's id, shared by the servers that seal with that key.</summary>
    public const int Key = 0x4D594E03;

    /// <summary>The second halves of the locks of a kind that anybody holds.</summary>
    public static async Task<HashSet<int>> HeldAsync(DbConnection db, int kind) =>
    [
        .. await db.QueryAsync<int>(
            """
            SELECT objid::bigint::int FROM pg_locks
            WHERE locktype = 'advisory' AND granted AND objsubid = 2 AND classid::bigint = @kind
              AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
            """,
            new { kind }),
    ];
}

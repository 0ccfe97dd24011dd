namespace Mynah.Server.Platform.Data.Postgres;

/// <summary>The first halves of two-part advisory lock keys. A one-part key is the id of a locked repository.</summary>
internal static class Locks
{
    /// <summary>Held exclusively by a write that locks the whole database, and shared by all other writes.</summary>
    public const int Writing = 0x4D594E01;

    /// <summary>Held by each connected server, with the server's id as the second half.</summary>
    public const int Server = 0x4D594E02;

    /// <summary>Shared by the servers that use one encryption key. The second half is part of the key's id.</summary>
    public const int Key = 0x4D594E03;

    /// <summary>Returns the second halves of the keys of all held locks of one kind.</summary>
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

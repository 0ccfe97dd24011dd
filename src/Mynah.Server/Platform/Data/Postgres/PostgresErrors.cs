using Npgsql;

namespace Mynah.Server.Platform.Data.Postgres;

/// <summary>What PostgreSQL's errors mean for the caller.</summary>
internal static class PostgresErrors
{
    public static bool IsFull(Exception error) => error is PostgresException { SqlState: PostgresErrorCodes.DiskFull };

    public static bool IsDuplicate(Exception error) =>
        error is PostgresException { SqlState: PostgresErrorCodes.UniqueViolation };

    /// <summary>An entry of an index takes about 2,700 bytes.</summary>
    public static bool IsTooLong(Exception error) =>
        error is PostgresException { SqlState: PostgresErrorCodes.ProgramLimitExceeded };

    /// <summary>An error that PostgreSQL did not send, or one that ended the session, is the connection's.</summary>
    public static bool IsAway(Exception error) => error switch
    {
        PostgresException { InvariantSeverity: "FATAL" or "PANIC" } => true,

        // The host has become a standby.
        PostgresException sent => sent.SqlState == PostgresErrorCodes.ReadOnlySqlTransaction,
        _ => error is NpgsqlException,
    };

    /// <summary>A prepared statement fails once, as not supported, when a newer server has added a column.</summary>
    public static bool MayPass(Exception error) => IsAway(error) || error
        is PostgresException { IsTransient: true }
        or PostgresException { SqlState: PostgresErrorCodes.QueryCanceled }
        or PostgresException { Routine: "RevalidateCachedQuery" };
}

using Npgsql;

namespace Mynah.Server.Platform.Data.Postgres;

/// <summary>Classifies PostgreSQL's errors.</summary>
internal static class PostgresErrors
{
    public static bool IsFull(Exception error) => error is PostgresException { SqlState: PostgresErrorCodes.DiskFull };

    public static bool IsDuplicate(Exception error) =>
        error is PostgresException { SqlState: PostgresErrorCodes.UniqueViolation };

    /// <summary>Whether a value exceeded the limit for an index entry, which is about 2,700 bytes.</summary>
    public static bool IsTooLong(Exception error) =>
        error is PostgresException { SqlState: PostgresErrorCodes.ProgramLimitExceeded };

    /// <summary>Whether the connection failed: the error ended the session, or did not come from PostgreSQL.</summary>
    public static bool IsUnavailable(Exception error) => error switch
    {
        PostgresException { InvariantSeverity: "FATAL" or "PANIC" } => true,

        // The host has become a standby.
        PostgresException sent => sent.SqlState == PostgresErrorCodes.ReadOnlySqlTransaction,
        _ => error is NpgsqlException,
    };

    /// <summary>
    /// Whether the error is transient. That includes a prepared statement that fails once, as "not supported", after a
    /// newer server adds a column.
    /// </summary>
    public static bool IsTransient(Exception error) => IsUnavailable(error) || error
        is PostgresException { IsTransient: true }
        or PostgresException { SqlState: PostgresErrorCodes.QueryCanceled }
        or PostgresException { Routine: "RevalidateCachedQuery" };
}

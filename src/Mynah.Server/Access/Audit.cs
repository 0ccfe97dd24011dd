using System.Data.Common;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Access;

internal static class Audit
{
    /// <summary>Records a change in the transaction that makes it. Never give it a secret's value.</summary>
    /// <param name="transaction">The change's.</param>
    /// <param name="actor">A user's login.</param>
    /// <param name="action">Such as <c>secret.create</c>.</param>
    /// <param name="subject">What was changed, in words that outlive it, such as <c>acme/app #12</c>.</param>
    /// <param name="detail">How.</param>
    public static Task AuditAsync(
        this Transaction transaction,
        string actor,
        string action,
        string subject,
        string detail = "") =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO audit (time, actor, action, subject, detail)
            VALUES (@Now, @actor, @action, @subject, @detail)
            """,
            new { transaction.Now, actor, action, subject, detail });

    /// <summary>The newest first.</summary>
    /// <param name="db">To query.</param>
    /// <param name="actor">A login; empty for all.</param>
    /// <param name="action">How the action begins, such as <c>secret.</c>; empty for all.</param>
    /// <param name="page">Which of them.</param>
    public static async Task<List<AuditEntry>> AuditEntriesAsync(
        this DbConnection db,
        string actor,
        string action,
        Page page) =>
    [
        .. await db.QueryAsync<AuditEntry>(
            """
            SELECT id, time / 1000 AS time, actor, action, subject, detail FROM audit
            WHERE (@actor = '' OR LOWER(actor) = LOWER(@actor)) AND SUBSTR(action, 1, LENGTH(@action)) = @action
            ORDER BY id DESC LIMIT @Limit OFFSET @Offset
            """,
            new { actor, action, page.Limit, page.Offset }),
    ];
}

namespace Mynah.Server.Directory.Access;

internal static class Audit
{
    /// <summary>Records a change in the audit log. Never pass a secret's value.</summary>
    /// <param name="transaction">The transaction that makes the change.</param>
    /// <param name="actor">A user's login.</param>
    /// <param name="action">Such as <c>secret.create</c>.</param>
    /// <param name="subject">
    /// The name of what changed, readable after its deletion, such as <c>acme/app #12</c>.
    /// </param>
    /// <param name="detail">What the change was.</param>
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

    /// <summary>Returns audit entries, newest first.</summary>
    public static async Task<List<AuditEntry>> AuditEntriesAsync(DbConnection db, AuditFilter filter, Page page) =>
    [
        .. await db.QueryAsync<AuditEntry>(
            """
            SELECT id, time / 1000 AS time, actor, action, subject, detail FROM audit
            WHERE (@Actor = '' OR LOWER(actor) = LOWER(@Actor)) AND SUBSTR(action, 1, LENGTH(@Action)) = LOWER(@Action)
              AND (@ActorPart = '' OR REPLACE(LOWER(actor), LOWER(@ActorPart), '') <> LOWER(actor))
              AND (@ActionPart = '' OR REPLACE(action, LOWER(@ActionPart), '') <> action)
            ORDER BY id DESC LIMIT @Limit OFFSET @Offset
            """,
            new { filter.Actor, filter.Action, filter.ActorPart, filter.ActionPart, page.Limit, page.Offset }),
    ];
}

/// <summary>Filters the audit log. Matching ignores case, and an empty field matches everything.</summary>
/// <param name="Actor">A whole login.</param>
/// <param name="Action">How the action begins, such as <c>secret.</c>.</param>
/// <param name="ActorPart">Any part of the login.</param>
/// <param name="ActionPart">Any part of the action.</param>
internal sealed record AuditFilter(string Actor, string Action, string ActorPart, string ActionPart);

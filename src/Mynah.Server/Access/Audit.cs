using Mynah.Server.Data;

namespace Mynah.Server.Access;

internal static class Audit
{
    /// <summary>Records a change in the transaction that makes it. Never give it a secret's value.</summary>
    /// <param name="transaction">The change's.</param>
    /// <param name="actor">A user's login.</param>
    /// <param name="action">Such as <c>secret.create</c>.</param>
    /// <param name="subject">What was changed, in words that outlive it, such as <c>acme/app #12</c>.</param>
    /// <param name="detail">How.</param>
    public static Task AuditAsync(this Transaction transaction, string actor, string action, string subject, string detail = "") =>
        transaction.Db.ExecuteAsync(
            "INSERT INTO audit (time, actor, action, subject, detail) VALUES (@Now, @actor, @action, @subject, @detail)",
            new { transaction.Now, actor, action, subject, detail });
}

using Mynah.Protocol.Agents;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Queue;

namespace Mynah.Server.Agents;

/// <summary>Lets agents in: by the shared secret, or by a token that was made for one of them.</summary>
internal sealed class Admission(Database database, ServerOptions options)
{
    public string BuiltInSecret { get; } = Tokens.New("agent");

    public async Task<bool> AcceptsAsync(string? token) => IsShared(token) || (token is not null
        && await database.ReadAsync(db => db.ExecuteScalarAsync<long>(
            "SELECT COUNT(*) FROM agents WHERE key_hash = @hash AND has_own_token",
            new { hash = Tokens.Hash(token) })) > 0);

    /// <summary>
    /// Records the agent, and takes back what the server thought that it held and it does not. Gives its id.
    /// </summary>
    public Task<long?> AdmitAsync(string token, Hello hello) => database.WriteAsync(async transaction =>
    {
        // The prefix keeps a chosen key from ever naming an agent that has a token.
        var hash = Tokens.Hash(IsShared(token) ? $"shared {hello.Key}" : token);
        if (IsShared(token))
        {
            await transaction.Db.ExecuteAsync(
                """
                INSERT INTO agents (key_hash, has_own_token, name, created, updated)
                VALUES (@hash, FALSE, @Name, @Now, @Now) ON CONFLICT (key_hash) DO NOTHING
                """,
                new { hash, hello.Facts.Name, transaction.Now });
        }

        var id = await transaction.Db.ExecuteScalarAsync<long?>(
            """
            UPDATE agents SET facts_json = @facts, is_accepting = FALSE, last_contact = @Now, updated = @Now
            WHERE key_hash = @hash RETURNING id
            """,
            new { hash, facts = StoredJson.Write(hello.Facts), transaction.Now });
        var held = await transaction.Db.HeldByAsync(id ?? 0);
        foreach (var workflow in held.Where(workflow => !hello.Holds.Contains(workflow.Id)))
        {
            await transaction.TakeBackAsync(workflow, "its agent was restarted while it ran");
        }

        return id;
    });

    private bool IsShared(string? token) =>
        Tokens.AreEqual(token, options.AgentSecret) || Tokens.AreEqual(token, BuiltInSecret);
}

using Mynah.Protocol.Agents;
using Mynah.Server.Runs.Lifecycle;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Dispatch.Agents;

/// <summary>Authenticates agents by the shared secret or by their own tokens, and records their sessions.</summary>
internal sealed class AgentRegistry(Database database, ServerOptions options)
{
    // Agents in containers get a new key at each start, so their old rows must be deleted.
    private static readonly TimeSpan ForgottenAfter = TimeSpan.FromDays(7);

    public string BuiltInSecret { get; } = Tokens.New("agent");

    public async Task<bool> AcceptsAsync(string token) => IsShared(token) || await FindAsync(token) is not null;

    /// <summary>Returns the agent's id. An agent with the shared secret is registered when it first connects.</summary>
    public async Task<long?> IdentifyAsync(string token, Hello hello)
    {
        if (!IsShared(token))
        {
            return await FindAsync(token);
        }

        // The prefix keeps an agent's self-chosen key from matching another agent's token.
        var hash = Tokens.Hash($"shared {hello.Key}");
        return await database.WriteAsync(transaction => transaction.Db.ExecuteScalarAsync<long?>(
            """
            DELETE FROM agents
            WHERE NOT has_own_token AND NOT no_schedule AND last_contact < @longAgo AND key_hash <> @hash;
            INSERT INTO agents (key_hash, has_own_token, name, no_schedule, created, updated)
            SELECT @hash, FALSE, @Name, EXISTS (SELECT 1 FROM deleted_paused_agents WHERE key_hash = @hash), @Now, @Now
            WHERE NOT EXISTS (SELECT 1 FROM agents WHERE key_hash = @hash);
            DELETE FROM deleted_paused_agents WHERE key_hash = @hash;
            SELECT id FROM agents WHERE key_hash = @hash
            """,
            new
            {
                hash,
                hello.Facts.Name,
                transaction.Now,
                longAgo = transaction.Now - (long)ForgottenAfter.TotalMilliseconds,
            }));
    }

    /// <summary>
    /// Stores the agent's session, and revokes the leases that the agent no longer holds. Returns false if a session on
    /// another server takes precedence; see <see cref="AgentSession.IsReplacedBy"/>.
    /// </summary>
    public async Task<bool> ConnectAsync(long agent, string session, Hello hello, TimeSpan beat)
    {
        var peers = await database.PeersAsync();
        return await database.WriteAsync(async transaction =>
        {
            var present = await transaction.Db.FindAgentAsync(agent);
            var isOutranked = present?.Process == hello.Process
                ? present.Attempt > hello.Attempt
                : present is { Session: not null, Server: { } server }
                    && peers.Contains(server)
                    && transaction.Now - present.LastContact < 2 * beat.TotalMilliseconds;
            if (!isOutranked)
            {
                await StoreSessionAsync(transaction, agent, session, hello);
            }

            return !isOutranked;
        });
    }

    /// <summary>Stops giving an agent work, and requeues the workflows that it has not started.</summary>
    /// <param name="agent">The agent's id.</param>
    /// <param name="session">Nothing changes if the agent has a newer session.</param>
    /// <param name="staysConnected">True if the agent is only draining.</param>
    public Task WithdrawAsync(long agent, string session, bool staysConnected) =>
        database.WriteAsync(async transaction =>
        {
            var changed = await transaction.Db.ExecuteAsync(
                "UPDATE agents SET is_accepting = FALSE, session = @next WHERE id = @agent AND session = @session",
                new { agent, session, next = staysConnected ? session : null });
            if (changed > 0)
            {
                await QueueQueries.RevokeLeasesAsync(transaction, agent, workflow =>
                    workflow.Status == RunState.Pending, "");
            }
        });

    /// <summary>Ends all sessions, including any that a killed server left behind.</summary>
    public Task WithdrawAllAsync() => database.WriteAsync(async transaction =>
    {
        await transaction.Db.ExecuteAsync(
            "UPDATE agents SET is_accepting = FALSE, session = NULL WHERE session IS NOT NULL");
        await WorkflowLeases.RevokeUnstartedAsync(transaction);
    });

    private async Task StoreSessionAsync(Transaction transaction, long agent, string session, Hello hello)
    {
        await transaction.Db.ExecuteAsync(
            """
            UPDATE agents SET session = @session, server = @Server, process = @Process, attempt = @Attempt,
              is_accepting = @isAccepting, facts_json = @facts, last_contact = @Now, updated = @Now,
              name = CASE WHEN is_named THEN name ELSE @Name END
            WHERE id = @agent
            """,
            new
            {
                agent,
                session,
                database.Server,
                hello.Process,
                hello.Attempt,
                isAccepting = !hello.IsDraining,
                facts = StoredJson.Write(hello.Facts),
                hello.Facts.Name,
                transaction.Now,
            });
        transaction.Notify(Topic.Queue);
        transaction.Notify(Topic.Agent, agent);
        await QueueQueries.RevokeLeasesAsync(
            transaction,
            agent,
            workflow => !hello.Holds.Contains(workflow.Id),
            "its agent came back without it");
    }

    private Task<long?> FindAsync(string token) => database.ReadAsync(db => db.ExecuteScalarAsync<long?>(
        "SELECT id FROM agents WHERE key_hash = @hash AND has_own_token",
        new { hash = Tokens.Hash(token) }));

    private bool IsShared(string token) =>
        Tokens.AreEqual(token, options.AgentSecret) || Tokens.AreEqual(token, BuiltInSecret);
}

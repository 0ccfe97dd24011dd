using System.Collections.Concurrent;

namespace Mynah.Server.Agents;

/// <summary>The agents that are connected to this server, each by one session.</summary>
internal sealed class ConnectedAgents
{
    private readonly ConcurrentDictionary<long, AgentSession> _sessions = new();

    public IReadOnlyCollection<AgentSession> All => [.. _sessions.Values];

    /// <summary>
    /// An agent reconnects before the server has noticed that its last connection died; that one is ended.
    /// </summary>
    public async Task AddAsync(AgentSession session)
    {
        while (!_sessions.TryAdd(session.AgentId, session))
        {
            await (_sessions.GetValueOrDefault(session.AgentId)?.EndAsync() ?? Task.CompletedTask);
        }
    }

    public void Remove(AgentSession session) => _sessions.TryRemove(KeyValuePair.Create(session.AgentId, session));
}

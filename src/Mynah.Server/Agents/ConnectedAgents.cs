using System.Collections.Concurrent;

namespace Mynah.Server.Agents;

/// <summary>The agents that are connected to this server, each by one session.</summary>
internal sealed class ConnectedAgents
{
    private readonly ConcurrentDictionary<long, AgentSession> _sessions = new();

    public IReadOnlyCollection<AgentSession> All => [.. _sessions.Values];

    /// <summary>
    /// An agent may reconnect before the server has noticed that its last connection died; that one is then ended.
    /// False if the session that is there has the better right.
    /// </summary>
    public async Task<bool> TryAddAsync(AgentSession session)
    {
        while (_sessions.GetOrAdd(session.AgentId, session) is var present && present != session)
        {
            if (!present.YieldsTo(session))
            {
                return false;
            }

            await present.EndAsync();
        }

        return true;
    }

    public void Remove(AgentSession session) => _sessions.TryRemove(KeyValuePair.Create(session.AgentId, session));
}

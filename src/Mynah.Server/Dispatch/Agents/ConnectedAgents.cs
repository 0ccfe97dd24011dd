using System.Collections.Concurrent;

namespace Mynah.Server.Dispatch.Agents;

/// <summary>The agents that are connected to this server, with one session each.</summary>
internal sealed class ConnectedAgents
{
    private readonly ConcurrentDictionary<long, AgentSession> _sessions = new();

    public IReadOnlyCollection<AgentSession> All => [.. _sessions.Values];

    /// <summary>
    /// An agent may reconnect before the server notices that its last connection died; the old session is then ended.
    /// Returns false if the existing session takes precedence.
    /// </summary>
    public async Task<bool> TryAddAsync(AgentSession session)
    {
        while (_sessions.GetOrAdd(session.AgentId, session) is var present && present != session)
        {
            if (!present.IsReplacedBy(session))
            {
                return false;
            }

            await present.EndAsync();
        }

        return true;
    }

    public void Remove(AgentSession session) => _sessions.TryRemove(KeyValuePair.Create(session.AgentId, session));
}

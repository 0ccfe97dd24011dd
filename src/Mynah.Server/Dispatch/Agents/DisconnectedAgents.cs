using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Dispatch.Agents;

/// <summary>
/// Ends the sessions of agents whose server was killed or lost the database. Their unstarted workflows are requeued.
/// Their running workflows stay leased, since the agents may reconnect to another server.
/// </summary>
internal sealed class DisconnectedAgents(
    JobServices services,
    Database database,
    ConnectedAgents connected,
    AgentRegistry registry) : BackgroundJob(services, Topic.Departure)
{
    // After a database restart, the servers need a moment to reconnect.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        if (database.IsShared && await FindAsync() is [_, ..] suspects)
        {
            await Task.Delay(Grace, cancel);
            foreach (var (agent, session) in suspects.Intersect(await FindAsync()))
            {
                await registry.WithdrawAsync(agent, session, staysConnected: false);
            }
        }

        return Timeout.InfiniteTimeSpan;
    }

    private async Task<List<(long Agent, string Session)>> FindAsync()
    {
        // The rows are read first, because a session and its server exist before a row names them.
        var agents = await database.ReadAsync(db => db.ConnectedAgentsAsync());
        var peers = await database.PeersAsync();
        var here = connected.All.Select(session => session.Id).ToHashSet();
        return
        [
            .. agents
                .Where(agent => !here.Contains(agent.Session!) && !peers.Contains(agent.Server ?? 0))
                .Select(agent => (agent.Id, agent.Session!)),
        ];
    }
}

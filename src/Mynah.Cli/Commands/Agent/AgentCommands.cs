using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>The subcommands that manage a server's agents. Without one, <c>mynah agent</c> runs an agent.</summary>
internal static class AgentCommands
{
    private static readonly Operand Agent = new("AGENT", "The agent's name or id");
    private static readonly Operand Name = new("NAME", "A name for the agent");
    private static readonly Option<string> Org = Options.Text("--org", "ORG", "The one organisation that it works for");
    private static readonly Option<bool> Force = Options.Flag("--force", "End the workflows that it is running");

    private static readonly Layout<AgentInfo> Layout = new()
    {
        { "Id", agent => agent.Id },
        { "Name", agent => agent.Name },
        { "State", agent => agent.State },
        { "Paused", agent => agent.NoSchedule },
        { "Running", agent => $"{agent.Running}/{agent.Capacity}" },
        { "Backend", agent => agent.Backend },
        { "Platform", agent => agent.Platform },
        { "Labels", agent => agent.CustomLabels },
        { "Version", agent => agent.Version, true },
        { "Last contact", agent => Cells.Time(agent.LastContact), true },
        { "Last work", agent => Cells.Time(agent.LastWork), true },
    };

    public static void Build(Command agent)
    {
        agent.Verb("list ls", "List a server's agents", [Org], async call =>
            await call.PrintAsync(call.ListAsync<AgentInfo>(await AgentsAsync(call)), Layout));
        agent.Verb("show", "Show an agent", [Agent, Org], call => call.PrintAsync(FindAsync(call), Layout));
        agent.Verb("add create", "Register an agent, and print its token", [Name, Org], async call =>
        {
            var body = ApiClient.Json(new AgentPatch(call.Require(Name)));
            var made = await call.PostAsync<AgentInfo>(await AgentsAsync(call), body);
            var note = $"that is the MYNAH_AGENT_SECRET of agent {made.Id}; it is not shown again";
            UserCommands.PrintCredential(call, made, made.Token, note);
        });
        agent.Verb("rename", "Rename an agent", [Agent, Name, Org], call =>
            ChangeAsync(call, new AgentPatch(call.Require(Name))));
        agent.Verb("pause", "Give an agent no more work", [Agent, Org], call =>
            ChangeAsync(call, new AgentPatch(NoSchedule: true)));
        agent.Verb("resume", "Give an agent work again", [Agent, Org], call =>
            ChangeAsync(call, new AgentPatch(NoSchedule: false)));
        agent.Verb("remove rm delete", "Remove an agent, and revoke its own token", [Agent, Org, Force], RemoveAsync);
    }

    private static async Task RemoveAsync(Call call)
    {
        var agent = await FindAsync(call);
        var route = $"{await AgentsAsync(call)}/{agent.Id}".With(("force", call[Force] == true ? "true" : null));
        await call.DeleteAsync(route, $"the agent {call.Require(Agent)}");
        if (agent.OwnerId == AgentInfo.Nobody && !agent.HasOwnToken)
        {
            Messages.Note("it has the shared secret, so it registers again unless it is stopped");
        }
    }

    private static async Task<string> AgentsAsync(Call call) =>
        call[Org] is { } name ? $"/api/orgs/{(await call.GroupAsync(name)).Id}/agents" : "/api/agents";

    private static async Task<string> RouteAsync(Call call) =>
        $"{await AgentsAsync(call)}/{(await FindAsync(call)).Id}";

    private static async Task ChangeAsync(Call call, AgentPatch patch) =>
        await call.PrintAsync(call.PatchAsync<AgentInfo>(await RouteAsync(call), ApiClient.Json(patch)), Layout);

    private static async Task<AgentInfo> FindAsync(Call call)
    {
        var name = call.Require(Agent);
        var agents = await call.ListAsync<AgentInfo>(await AgentsAsync(call)).ToListAsync(call.Cancel);
        return agents.Find(agent => $"{agent.Id}" == name) ?? agents.FindAll(agent => agent.Name == name) switch
        {
            [var only] => only,
            [] => throw new IOException($"there is no agent \"{name}\""),
            var several => throw new InputException(
                $"several agents are named \"{name}\"; give an id: {string.Join(", ", several.Select(one => one.Id))}"),
        };
    }
}

using System.Collections.ObjectModel;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Dispatch.Queue;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Dispatch.Agents;

/// <summary>The routes by which agents are registered, shown, changed and deleted.</summary>
internal sealed class AgentAdminRoutes(Database database, ServerOptions options)
{
    private const int MaxNameLength = 255;
    private const string One = "/{agent_id:long}";

    public void Map(IEndpointRouteBuilder routes)
    {
        var all = routes.MapGroup("/api/agents").Allow(Audience.Administrators);
        all.MapGet("", (Page page) => ListAsync(organisation: null, page));
        all.MapPost("", (Caller caller, AgentPatch? patch) => CreateAsync(caller, organisation: null, patch));
        MapOne(all);

        var own = routes.MapGroup("/api/orgs/{org_id:long}/agents").Allow(Audience.GroupAdministrators);
        own.MapGet("", (Group group, Page page) => ListAsync(group, page));
        own.MapPost("", (Caller caller, Group group, AgentPatch? patch) => CreateAsync(caller, group, patch));
        MapOne(own);
    }

    public Task<List<AgentInfo>> ListAsync(Group? organisation, Page page) => database.ReadAsync(async db =>
    {
        var agents = await db.QueryAsync<AgentRow>(
            "SELECT * FROM agents WHERE @owner = 0 OR org_id = @owner ORDER BY id LIMIT @Limit OFFSET @Offset",
            new { owner = organisation?.Id ?? 0, page.Limit, page.Offset });
        var loads = await db.LoadsAsync();
        return agents.Select(agent => ToInfo(agent, loads.GetValueOrDefault(agent.Id))).ToList();
    });

    public Task<AgentInfo> GetAsync(RouteAgent agent) => database.ReadAsync(db => ShowAsync(db, agent.Id));

    public Task<List<QueueTask>> TasksAsync(RouteAgent agent) =>
        database.ReadAsync(async db => await new QueueViews(db).TasksAsync(await db.HeldByAsync(agent.Id)));

    /// <summary>Only the token's hash is stored, so the token is shown only in this response.</summary>
    public async Task<AgentInfo> CreateAsync(Caller caller, Group? organisation, AgentPatch? patch)
    {
        if (options.DisableUserAgentRegistration && !caller.IsAdmin)
        {
            throw Errors.Forbidden("on this server only an administrator may register an agent");
        }

        var name = NameIn(patch);
        var token = Tokens.New("agent");
        var agent = await database.WriteAsync(async transaction =>
        {
            var id = await transaction.Db.ExecuteScalarAsync<long>(
                """
                INSERT INTO agents (
                  key_hash, has_own_token, owner_id, org_id, name, is_named, no_schedule, created, updated)
                VALUES (@hash, TRUE, @owner, @organisation, @name, @isNamed, @noSchedule, @Now, @Now) RETURNING id
                """,
                new
                {
                    hash = Tokens.Hash(token),
                    owner = caller.User!.Id,
                    organisation = organisation?.Id,
                    name = name ?? "",
                    isNamed = name is not null,
                    noSchedule = patch?.NoSchedule ?? false,
                    transaction.Now,
                });
            var scope = $"for {organisation?.Path ?? "all organisations"}";
            await transaction.AuditAsync(caller.Name, "agent.create", Subject(id, name), scope);
            return await ShowAsync(transaction.Db, id);
        });
        return agent with { Token = token };
    }

    public Task<AgentInfo> ChangeAsync(Caller caller, RouteAgent agent, AgentPatch patch) =>
        database.WriteAsync(async transaction =>
        {
            var name = NameIn(patch);
            await transaction.Db.ExecuteAsync(
                """
                UPDATE agents SET name = COALESCE(@name, name), is_named = is_named OR @isNamed,
                  no_schedule = COALESCE(@NoSchedule, no_schedule), updated = @Now
                WHERE id = @Id
                """,
                new { agent.Id, name, isNamed = name is not null, patch.NoSchedule, transaction.Now });
            transaction.Notify(Topic.Queue);
            var changed = await ShowAsync(transaction.Db, agent.Id);
            var detail = changed.NoSchedule ? "takes no work" : "takes work";
            await transaction.AuditAsync(caller.Name, "agent.update", Subject(agent.Id, changed.Name), detail);
            return changed;
        });

    /// <summary>A busy agent is deleted only with <c>?force=true</c>, which ends its running workflows.</summary>
    public async Task<NoContent> DeleteAsync(Caller caller, RouteAgent agent, bool? force)
    {
        await database.WriteAsync(async transaction =>
        {
            var held = await transaction.Db.HeldByAsync(agent.Id);
            if (force != true && held.Exists(workflow => workflow.Status == RunState.Running))
            {
                throw Errors.Conflict(
                    "the agent is running workflows; pause it and wait, or force its deletion to end them");
            }

            await QueueQueries.RevokeLeasesAsync(transaction, agent.Id, _ => true, "its agent was deleted");
            await transaction.Db.ExecuteAsync(
                """
                INSERT INTO deleted_paused_agents (key_hash)
                SELECT key_hash FROM agents WHERE id = @Id AND no_schedule AND NOT has_own_token;
                DELETE FROM agents WHERE id = @Id
                """,
                new { agent.Id });
            await transaction.AuditAsync(caller.Name, "agent.delete", Subject(agent.Id, agent.Name));
            transaction.Notify(Topic.Agent, agent.Id);
        });
        return TypedResults.NoContent();
    }

    private static string Subject(long id, string? name) => $"agent {id} {name}".TrimEnd();

    /// <summary>Returns null if the patch has no name.</summary>
    private static string? NameIn(AgentPatch? patch) => patch?.Name?.Trim() switch
    {
        null or "" => null,
        var name when name.Length <= MaxNameLength && !name.Any(char.IsControl) => name,
        _ => throw Errors.Invalid($"an agent's name is one line of at most {MaxNameLength} characters"),
    };

    private static async Task<AgentInfo> ShowAsync(DbConnection db, long id) => ToInfo(
        await db.FindAgentAsync(id) ?? throw Errors.NotFound("such agent"),
        (await db.HeldByAsync(id)).Count);

    private static AgentInfo ToInfo(AgentRow agent, int running)
    {
        var facts = agent.ReadFacts();
        return new AgentInfo
        {
            Id = agent.Id,
            Name = agent.Name,
            OwnerId = agent.OwnerId ?? AgentInfo.Nobody,
            OrgId = agent.OrgId ?? AgentInfo.Nobody,
            Token = "",
            HasOwnToken = agent.HasOwnToken,
            Created = agent.Created / 1000,
            Updated = agent.Updated / 1000,
            LastContact = agent.LastContact / 1000 ?? 0,
            LastWork = agent.LastWork / 1000 ?? 0,
            Platform = facts?.Platform ?? "",
            Backend = facts?.Backend ?? "",
            Capacity = facts?.Capacity ?? 0,
            Version = facts?.Version ?? "",
            NoSchedule = agent.NoSchedule,
            CustomLabels = facts?.Labels ?? ReadOnlyDictionary<string, string>.Empty,
            State = agent switch
            {
                { Session: null } => AgentState.Offline,
                { IsAccepting: true } => AgentState.Online,
                _ => AgentState.Draining,
            },
            Running = running,
        };
    }

    private void MapOne(RouteGroupBuilder agents)
    {
        agents.MapGet(One, GetAsync);
        agents.MapGet(One + "/tasks", TasksAsync);
        agents.MapPatch(One, ChangeAsync);
        agents.MapDelete(One, DeleteAsync);
    }
}

/// <summary>The agent that a route names. An organisation's routes find only its own agents.</summary>
internal sealed record RouteAgent(long Id, string Name)
{
    public static async ValueTask<RouteAgent> BindAsync(HttpContext context)
    {
        var id = long.Parse((string)context.Request.RouteValues["agent_id"]!, CultureInfo.InvariantCulture);
        var agent = await context.RequestServices.GetRequiredService<Database>().ReadAsync(db => db.FindAgentAsync(id));
        var organisation = context.Request.RouteValues.ContainsKey("org_id") ? await Group.BindAsync(context) : null;
        return agent is not null && (organisation is null || agent.OrgId == organisation.Id)
            ? new RouteAgent(agent.Id, agent.Name)
            : throw Errors.NotFound("such agent");
    }
}

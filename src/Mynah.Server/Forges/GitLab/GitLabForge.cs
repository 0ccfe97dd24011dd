using System.Text.Json.Nodes;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Statuses;

namespace Mynah.Server.Forges.GitLab;

/// <summary>gitlab.com, and GitLab Self-Managed.</summary>
internal sealed class GitLabForge : IForge
{
    private const int MaxTextLength = 255;
    private const int Guest = 10;
    private const int Owner = 50;

    // Reporter, developer and maintainer. Guests are left out, because they cannot read a private project's code.
    private static readonly (int Level, Role Role)[] Levels = [(20, Role.Read), (30, Role.Write), (40, Role.Admin)];

    public string Name => "GitLab";

    public Endpoints EndpointsOf(Forge forge) => new($"{forge.Url}/api/v4", "/oauth/authorize", "/oauth/token", "api");

    public async Task<ForgeUser> UserAsync(ForgeApi api)
    {
        var user = await api.GetAsync("/user");
        return new ForgeUser(user["id"].Id, user["username"].Text, user["email"].Text, user["avatar_url"].Url);
    }

    public async Task<List<Membership>> MembershipsAsync(ForgeApi api, ForgeUser user)
    {
        var owned = (await api.ListAsync($"/groups?min_access_level={Owner}&per_page=100"))
            .Select(group => group["id"].Id)
            .ToHashSet();
        return (await api.ListAsync($"/groups?min_access_level={Guest}&per_page=100")).ConvertAll(group =>
            new Membership(GroupId(group), group["full_path"].Text, owned.Contains(group["id"].Id)));
    }

    /// <summary>Queries each access level, because a project's "permissions" omit access through sharing.</summary>
    public async Task<List<ForgeRepository>> RepositoriesAsync(ForgeApi api)
    {
        var found = new Dictionary<string, ForgeRepository>();
        foreach (var (level, role) in Levels)
        {
            var brief = role == Role.Read ? "" : "&simple=true";
            var path = $"/projects?min_access_level={level}&order_by=id&sort=asc&per_page=100{brief}";
            foreach (var project in (await api.ListAsync(path)).Select(GitLabPayloads.Project))
            {
                found[project.Id] = found.GetValueOrDefault(project.Id, project) with { Role = role };
            }
        }

        return [.. found.Values];
    }

    public async Task<ForgeRepository> RepositoryAsync(ForgeApi api, string id, string userId)
    {
        var project = await api.GetAsync($"/projects/{id}");
        var level = await LevelAsync(api, id, userId);
        return GitLabPayloads.Project(project) with
        {
            Role = Levels.LastOrDefault(known => known.Level <= level).Role,
            Owners = await OwnersAsync(api, project),
        };
    }

    public async Task<List<PullRequestInfo>> PullRequestsAsync(ForgeApi api, Repository repository, Page page)
    {
        var path = $"{PathOf(repository)}/merge_requests?state=opened&per_page={page.Limit}&page={page.Number}";
        return (await api.SendAsync(HttpMethod.Get, path)).Items
            .ConvertAll(request => new PullRequestInfo(request["iid"].Id, request["title"].Text));
    }

    public async Task<List<ForgeHook>> HooksAsync(ForgeApi api, Repository repository) =>
        (await api.ListAsync($"{PathOf(repository)}/hooks?per_page=100"))
        .ConvertAll(hook => new ForgeHook(hook["id"].Id, hook["url"].Text));

    public async Task<string> AddHookAsync(ForgeApi api, Repository repository, string url, string secret)
    {
        var hook = new JsonObject
        {
            ["url"] = url,
            ["token"] = secret,
            ["push_events"] = true,
            ["tag_push_events"] = true,
            ["merge_requests_events"] = true,
            ["releases_events"] = true,
            ["deployment_events"] = true,
        };
        return (await api.SendAsync(HttpMethod.Post, $"{PathOf(repository)}/hooks", hook))["id"].Id;
    }

    public Task RemoveHookAsync(ForgeApi api, Repository repository, string id) =>
        api.SendAsync(HttpMethod.Delete, $"{PathOf(repository)}/hooks/{id}");

    public async Task SendStatusAsync(ForgeApi api, Repository repository, OutgoingStatus status)
    {
        var state = status.Of.State switch
        {
            StatusState.Pending => "pending",
            StatusState.Running => "running",
            StatusState.Success => "success",
            StatusState.Cancelled => "canceled",
            _ => "failed",
        };
        try
        {
            if (status.Of.DeploymentId.Length == 0)
            {
                var path = $"{PathOf(repository)}/statuses/{status.Of.Sha}";
                await api.SendAsync(HttpMethod.Post, path, CommitStatus(status, state));
            }
            else if (status.Of.State is not (StatusState.Pending or StatusState.Running))
            {
                var path = $"{PathOf(repository)}/deployments/{status.Of.DeploymentId}";
                await api.SendAsync(HttpMethod.Put, path, new JsonObject { ["status"] = state });
            }
        }
        catch (ForgeException error) when (error.Fault == ForgeFault.Refused && error.Message.Contains(" transition "))
        {
            // GitLab returns an error if the status already has this state.
        }
    }

    public string ProofIn(IHeaderDictionary headers) => headers["X-Gitlab-Token"].ToString();

    public string ProofOf(ReadOnlySpan<byte> body, string secret) => secret;

    /// <summary>Needed because a push's body has no timestamp, so a repeated push has the same body.</summary>
    public string DeliveryKey(IHeaderDictionary headers) => headers["Idempotency-Key"].ToString();

    public ForgeEvent? ReadEvent(IHeaderDictionary headers, Payload body) => GitLabPayloads.Event(body);

    private static JsonObject CommitStatus(OutgoingStatus status, string state)
    {
        var body = new JsonObject
        {
            ["state"] = state,
            ["name"] = StatusContext.Shorten(status.Context, MaxTextLength),
            ["description"] = Texts.Cut(status.Of.Description, MaxTextLength),
        };
        foreach (var (name, text) in new[] { ("ref", status.Of.Ref), ("target_url", status.Url) })
        {
            // A truncated ref or URL would point somewhere else, so a value that is too long is left out.
            if (text.Length <= MaxTextLength)
            {
                body[name] = text;
            }
        }

        return body;
    }

    private static async Task<long> LevelAsync(ForgeApi api, string project, string user)
    {
        try
        {
            return (await api.GetAsync($"/projects/{project}/members/all/{user}"))["access_level"].Number;
        }
        catch (ForgeException error) when (error.Fault == ForgeFault.OutOfReach)
        {
            return 0;
        }
    }

    private static async Task<List<ForgeOwner>> OwnersAsync(ForgeApi api, Payload project)
    {
        var group = project["namespace"];
        if (group["kind"].Text == "user")
        {
            return [new ForgeOwner(project["owner"]["id"].Id, group["path"].Text)];
        }

        List<ForgeOwner> owners = [new(GroupId(group), group["path"].Text)];
        while (group["parent_id"].Exists && owners.Count <= Group.MaxDepth)
        {
            group = await api.GetAsync($"/groups/{group["parent_id"].Id}?with_projects=false");
            owners.Insert(0, new ForgeOwner(GroupId(group), group["path"].Text));
        }

        return owners;
    }

    /// <summary>Adds a prefix, because a user and a group can have the same number in GitLab.</summary>
    private static string GroupId(Payload group) => $"group-{group["id"].Id}";

    private static string PathOf(Repository repository) => $"/projects/{repository.ForgeRemoteId}";
}

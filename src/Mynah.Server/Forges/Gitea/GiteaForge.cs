using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Statuses;

namespace Mynah.Server.Forges.Gitea;

/// <summary>Gitea's API. Gitea has no deployments.</summary>
internal class GiteaForge : IForge
{
    // Gitea's default maximum page size. An installation may set a lower one.
    private const int PageSize = 50;
    private const int MaxTextLength = 255;

    public virtual string Name => "Gitea";

    public Endpoints EndpointsOf(Forge forge) =>
        new($"{forge.Url}/api/v1", "/login/oauth/authorize", "/login/oauth/access_token", "");

    public async Task<ForgeUser> UserAsync(ForgeApi api)
    {
        var user = await api.GetAsync("/user");
        return new ForgeUser(user["id"].Id, user["login"].Text, user["email"].Text, user["avatar_url"].Url);
    }

    public async Task<List<Membership>> MembershipsAsync(ForgeApi api, ForgeUser user)
    {
        var memberships = new List<Membership>();
        foreach (var org in await api.ListAsync($"/user/orgs?limit={PageSize}"))
        {
            var name = org["name"].Text is [_, ..] given ? given : org["username"].Text;
            var path = $"/users/{ForgeApi.Path(user.Login)}/orgs/{ForgeApi.Path(name)}/permissions";
            var rights = await api.SendAsync(HttpMethod.Get, path);
            memberships.Add(new Membership(org["id"].Id, name, rights["is_owner"].IsTrue));
        }

        return memberships;
    }

    public async Task<List<ForgeRepository>> RepositoriesAsync(ForgeApi api) =>
        (await api.ListAsync($"/user/repos?limit={PageSize}")).ConvertAll(GiteaPayloads.Repository);

    public async Task<ForgeRepository> RepositoryAsync(ForgeApi api, string id, string userId)
    {
        var found = await api.GetAsync($"/repositories/{id}");
        var owner = new ForgeOwner(found["owner"]["id"].Id, found["owner"]["login"].Text);
        return GiteaPayloads.Repository(found) with { Owners = [owner] };
    }

    public async Task<List<PullRequestInfo>> PullRequestsAsync(ForgeApi api, Repository repository, Page page)
    {
        try
        {
            var path = $"{PathOf(repository)}/pulls?state=open&limit={page.Limit}&page={page.Number}";
            return (await api.SendAsync(HttpMethod.Get, path)).Items
                .ConvertAll(pull => new PullRequestInfo(pull["number"].Id, pull["title"].Text));
        }
        catch (ForgeException error) when (error.Fault == ForgeFault.OutOfReach)
        {
            // Gitea responds this way if the repository is empty or has pull requests disabled.
            return [];
        }
    }

    public async Task<List<ForgeHook>> HooksAsync(ForgeApi api, Repository repository) =>
        (await api.ListAsync($"{PathOf(repository)}/hooks?limit={PageSize}"))
        .ConvertAll(hook => new ForgeHook(hook["id"].Id, hook["config"]["url"].Text));

    public async Task<string> AddHookAsync(ForgeApi api, Repository repository, string url, string secret)
    {
        // "pull_request" covers all pull request events, and a new tag arrives as a push.
        var hook = new JsonObject
        {
            ["type"] = api.Forge.TypeName,
            ["active"] = true,
            ["events"] = new JsonArray("push", "delete", "pull_request", "release"),
            ["config"] = new JsonObject { ["url"] = url, ["content_type"] = "json", ["secret"] = secret },
        };
        return (await api.SendAsync(HttpMethod.Post, $"{PathOf(repository)}/hooks", hook))["id"].Id;
    }

    public Task RemoveHookAsync(ForgeApi api, Repository repository, string id) =>
        api.SendAsync(HttpMethod.Delete, $"{PathOf(repository)}/hooks/{id}");

    public Task SendStatusAsync(ForgeApi api, Repository repository, OutgoingStatus status) => api.SendAsync(
        HttpMethod.Post,
        $"{PathOf(repository)}/statuses/{status.Of.Sha}",
        new JsonObject
        {
            ["state"] = status.Of.State switch
            {
                StatusState.Pending or StatusState.Running => "pending",
                StatusState.Success => "success",
                StatusState.Failure => "failure",
                _ => "error",
            },
            ["context"] = StatusContext.Shorten(status.Context, MaxTextLength),
            ["description"] = Texts.Cut(status.Of.Description, MaxTextLength),
            ["target_url"] = status.Url,
        });

    public string ProofIn(IHeaderDictionary headers) => headers[$"X-{Name}-Signature"].ToString();

    public string ProofOf(ReadOnlySpan<byte> body, string secret) =>
        Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(secret), body));

    public ForgeEvent? ReadEvent(IHeaderDictionary headers, Payload body) =>
        GiteaPayloads.Event(headers[$"X-{Name}-Event"].ToString(), body);

    private static string PathOf(Repository repository) => $"/repos/{ForgeApi.Path(repository.ForgeName)}";
}

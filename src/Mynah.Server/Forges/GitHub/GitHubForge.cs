using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Statuses;

namespace Mynah.Server.Forges.GitHub;

/// <summary>github.com, and GitHub Enterprise.</summary>
internal sealed class GitHubForge : IForge
{
    private const int MaxDescriptionLength = 140;
    private const int MaxContextLength = 255;

    public string Name => "GitHub";

    public Endpoints EndpointsOf(Forge forge)
    {
        var url = new Uri(forge.Url);
        var isHosted = url.Host == "github.com" || url.Host.EndsWith(".ghe.com", StringComparison.Ordinal);
        return new Endpoints(
            isHosted ? $"https://api.{url.Host}" : $"{forge.Url}/api/v3",
            "/login/oauth/authorize",
            "/login/oauth/access_token",
            forge.IsPublicOnly ? "read:org admin:repo_hook repo:status repo_deployment" : "read:org repo");
    }

    public async Task<ForgeUser> UserAsync(ForgeApi api)
    {
        var user = await api.GetAsync("/user");
        return new ForgeUser(user["id"].Id, user["login"].Text, user["email"].Text, user["avatar_url"].Url);
    }

    public async Task<List<Membership>> MembershipsAsync(ForgeApi api, ForgeUser user) =>
        (await api.ListAsync("/user/memberships/orgs?state=active&per_page=100")).ConvertAll(item => new Membership(
            item["organization"]["id"].Id,
            item["organization"]["login"].Text,
            IsOwner: item["role"].Text == "admin"));

    public async Task<List<ForgeRepository>> RepositoriesAsync(ForgeApi api) =>
        (await api.ListAsync("/user/repos?per_page=100")).ConvertAll(GitHubPayloads.Repository);

    public async Task<ForgeRepository> RepositoryAsync(ForgeApi api, string id, string userId)
    {
        var found = await api.GetAsync($"/repositories/{id}");
        var owner = new ForgeOwner(found["owner"]["id"].Id, found["owner"]["login"].Text);
        return GitHubPayloads.Repository(found) with { Owners = [owner] };
    }

    public async Task<List<PullRequestInfo>> PullRequestsAsync(ForgeApi api, Repository repository, Page page)
    {
        var path = $"{PathOf(repository)}/pulls?state=open&per_page={page.Limit}&page={page.Number}";
        return (await api.SendAsync(HttpMethod.Get, path)).Items
            .ConvertAll(pull => new PullRequestInfo(pull["number"].Id, pull["title"].Text));
    }

    public async Task<List<ForgeHook>> HooksAsync(ForgeApi api, Repository repository) =>
        (await api.ListAsync($"{PathOf(repository)}/hooks?per_page=100"))
        .ConvertAll(hook => new ForgeHook(hook["id"].Id, hook["config"]["url"].Text));

    public async Task<string> AddHookAsync(ForgeApi api, Repository repository, string url, string secret)
    {
        var hook = new JsonObject
        {
            ["name"] = "web",
            ["active"] = true,
            ["events"] = new JsonArray("push", "pull_request", "release", "deployment", "repository", "member"),
            ["config"] = new JsonObject { ["url"] = url, ["content_type"] = "json", ["secret"] = secret },
        };
        return (await api.SendAsync(HttpMethod.Post, $"{PathOf(repository)}/hooks", hook))["id"].Id;
    }

    public Task RemoveHookAsync(ForgeApi api, Repository repository, string id) =>
        api.SendAsync(HttpMethod.Delete, $"{PathOf(repository)}/hooks/{id}");

    public Task SendStatusAsync(ForgeApi api, Repository repository, OutgoingStatus status)
    {
        var isDeployment = status.Of.DeploymentId.Length > 0;
        var body = new JsonObject
        {
            ["state"] = status.Of.State switch
            {
                StatusState.Running when isDeployment => "in_progress",
                StatusState.Pending or StatusState.Running => "pending",
                StatusState.Success => "success",
                StatusState.Failure => "failure",
                _ => "error",
            },
            ["description"] = Texts.Cut(status.Of.Description, MaxDescriptionLength),
            [isDeployment ? "log_url" : "target_url"] = status.Url,
        };
        if (!isDeployment)
        {
            body["context"] = StatusContext.Shorten(status.Context, MaxContextLength);
        }

        var path = isDeployment ? $"deployments/{status.Of.DeploymentId}/statuses" : $"statuses/{status.Of.Sha}";
        return api.SendAsync(HttpMethod.Post, $"{PathOf(repository)}/{path}", body);
    }

    public string ProofIn(IHeaderDictionary headers) => headers["X-Hub-Signature-256"].ToString();

    public string ProofOf(ReadOnlySpan<byte> body, string secret) =>
        "sha256=" + Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(secret), body));

    public ForgeEvent? ReadEvent(IHeaderDictionary headers, Payload body) =>
        GitHubPayloads.Event(headers["X-GitHub-Event"].ToString(), body);

    private static string PathOf(Repository repository) => $"/repos/{ForgeApi.Path(repository.ForgeName)}";
}

using System.Net;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;
using Mynah.Runner.Git;

namespace Mynah.Cli.Client;

/// <summary>Looks up repositories, groups and pipelines by id or name.</summary>
internal static class Lookups
{
    public static string Route(this RepositoryInfo repository) => $"/api/repos/{repository.Id}";

    public static string Route(this GroupInfo group) => $"/api/groups/{group.Id}";

    /// <summary>Returns the repository that the user named, or else the current checkout's repository.</summary>
    public static async Task<RepositoryInfo> RepositoryAsync(this Call call) =>
        (call[CommandBuilder.Repository] ?? call[Operand.Repository]) is { } name
            ? await call.RepositoryAsync(name)
            : await CurrentRepositoryAsync(call);

    public static Task<RepositoryInfo> RepositoryAsync(this Call call, string name) =>
        FindAsync<RepositoryInfo>(call, "repos", "repository", name);

    public static async Task<string> RepositoryRouteAsync(this Call call, string rest) =>
        (await call.RepositoryAsync()).Route() + rest;

    /// <summary>Finds a group or an organisation.</summary>
    public static Task<GroupInfo> GroupAsync(this Call call, string path) =>
        FindAsync<GroupInfo>(call, "groups", "organisation or group", path);

    /// <param name="call">The command.</param>
    /// <param name="orLatest">
    /// Whether the number may be omitted. A command that changes a pipeline must require the number.
    /// </param>
    public static async Task<PipelineAddress> PipelineAsync(this Call call, bool orLatest = false)
    {
        var word = orLatest ? call[Operand.Pipeline] ?? "latest" : call.Require(Operand.Pipeline);
        if (word != "latest" && !Operand.IsNumber(word))
        {
            throw new InputException($"\"{word}\" is not a pipeline's number, \"latest\", or an OWNER/NAME");
        }

        var repository = await call.RepositoryAsync();
        var pipeline = word == "latest"
            ? await call.ListAsync<PipelineInfo>(repository.Route() + "/pipelines").FirstOrDefaultAsync(call.Cancel)
                ?? throw new IOException($"{repository.FullName} has no pipeline yet")
            : await NamedAsync(
                call.GetAsync<PipelineInfo>($"{repository.Route()}/pipelines/{word}"),
                $"{repository.FullName} has no pipeline #{word}");
        return new PipelineAddress(repository.Id, pipeline.Number);
    }

    private static Task<T> FindAsync<T>(Call call, string kind, string what, string name) => NamedAsync(
        call.GetAsync<T>(Operand.IsNumber(name)
            ? $"/api/{kind}/{name}"
            : $"/api/{kind}/lookup/{Routes.Segments(name.Trim('/'))}"),
        $"{call.Api.Url} has no {what} \"{name}\" that you may see");

    /// <summary>Replaces the server's 404 message, which does not name what was requested.</summary>
    private static async Task<T> NamedAsync<T>(Task<T> lookup, string failure)
    {
        try
        {
            return await lookup;
        }
        catch (ServerException error) when (error.Status == HttpStatusCode.NotFound)
        {
            throw new ServerException(error.Status, failure);
        }
    }

    /// <summary>
    /// Finds the checkout's repository: a remote that the server hosts, or else a remote that the server mirrors.
    /// </summary>
    private static async Task<RepositoryInfo> CurrentRepositoryAsync(Call call)
    {
        var remotes = await Remotes.ReadAsync(call.Cancel);
        if (remotes.Select(remote => remote.NameOn(call.Api.Url)).OfType<string>().FirstOrDefault() is { } hosted)
        {
            return await call.RepositoryAsync(hosted);
        }

        var visible = call.ListAsync<RepositoryInfo>("/api/user/repos");
        var known = remotes.Count == 0 ? [] : await visible.ToListAsync(call.Cancel);
        return remotes
            .SelectMany(remote => known.Where(repository => RemoteUrl.Parse(repository.CloneUrl) == remote))
            .FirstOrDefault()
            ?? throw new InputException($"name a repository: {call.Api.Url} knows no git remote of this folder");
    }
}

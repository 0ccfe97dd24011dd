using System.Net;
using Mynah.Cli.Connecting;
using Mynah.Cli.Following;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;
using Mynah.Runner.Git;

namespace Mynah.Cli.Verbs;

/// <summary>Finds what a command is about, by its id or its name.</summary>
internal static class Subjects
{
    public static string Route(this RepositoryInfo repository) => $"/api/repos/{repository.Id}";

    public static string Route(this GroupInfo group) => $"/api/groups/{group.Id}";

    /// <summary>The one that was named, or else this checkout's.</summary>
    public static async Task<RepositoryInfo> RepositoryAsync(this Call call) =>
        (call[Declarations.Repository] ?? call[Operand.Repository]) is { } name
            ? await call.RepositoryAsync(name)
            : await CurrentRepositoryAsync(call);

    public static Task<RepositoryInfo> RepositoryAsync(this Call call, string name) =>
        FindAsync<RepositoryInfo>(call, "repos", "repository", name);

    public static async Task<string> RepositoryRouteAsync(this Call call, string rest) =>
        (await call.RepositoryAsync()).Route() + rest;

    /// <summary>An organisation is a group too.</summary>
    public static Task<GroupInfo> GroupAsync(this Call call, string path) =>
        FindAsync<GroupInfo>(call, "groups", "organisation or group", path);

    /// <param name="call">The command.</param>
    /// <param name="orLatest">Whether it may be left out. What changes a pipeline must name it.</param>
    public static async Task<PipelineAddress> PipelineAsync(this Call call, bool orLatest = false)
    {
        var word = orLatest ? call[Operand.Pipeline] ?? "latest" : call.Need(Operand.Pipeline);
        if (word != "latest" && !Operand.IsNumber(word))
        {
            throw new RefusalException($"\"{word}\" is not a pipeline's number, \"latest\", or an OWNER/NAME");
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

    /// <summary>The server's own 404 does not repeat what was asked for.</summary>
    private static async Task<T> NamedAsync<T>(Task<T> lookup, string absence)
    {
        try
        {
            return await lookup;
        }
        catch (ServerException error) when (error.Status == HttpStatusCode.NotFound)
        {
            throw new ServerException(error.Status, absence);
        }
    }

    /// <summary>A remote that is hosted on the server, or else one that the server mirrors.</summary>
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
            ?? throw new RefusalException($"name a repository: {call.Api.Url} knows no git remote of this folder");
    }
}

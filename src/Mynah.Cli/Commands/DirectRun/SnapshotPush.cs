using Mynah.Cli.Client;
using Mynah.Cli.Terminals;
using Mynah.Git;
using Mynah.Protocol.Api;
using Mynah.Runner.Git;

namespace Mynah.Cli.Commands;

/// <summary>Pushes a snapshot from a scratch repository, so the checkout's hooks and config do not apply.</summary>
internal sealed class SnapshotPush(Connection server, RepositoryInfo repository, GitSource snapshot)
{
    private readonly GitProcess _git = LocalGit.Isolated(snapshot.Directory);
    private readonly string _ref = DirectRunRequest.SnapshotPrefix + Guid.NewGuid().ToString("N");

    /// <summary>Returns the ref that the snapshot was pushed to.</summary>
    public async Task<string> RunAsync(CancellationToken cancel)
    {
        if (await _git.QueryAsync(["rev-parse", "--verify", "--quiet", snapshot.Commit + "^"], cancel) is null)
        {
            return await TryAsync(snapshot.Commit, [], cancel) is { } problem ? throw Failed(problem) : _ref;
        }

        // Push the history and tags, so "git describe" gives the same result as it does locally. That can fail for a
        // partial clone, or a damaged or oversized history. The files alone are then enough for a run.
        if (await TryAsync(snapshot.Commit, ["+refs/tags/*:refs/tags/*"], cancel) is not { } historyError)
        {
            return _ref;
        }

        if (await TryAsync(await WithoutHistoryAsync(cancel), [], cancel) is { } failure)
        {
            throw Failed(failure);
        }

        Messages.Warning($"the snapshot went without its history, which could not be pushed: {historyError}");
        return _ref;
    }

    /// <summary>Returns the error, or null if the commit was pushed, even if other refs were rejected.</summary>
    private async Task<string?> TryAsync(string commit, string[] others, CancellationToken cancel)
    {
        var git = _git.WithHeader($"Authorization: Bearer {server.Token?.Reveal()}");
        if (Environment.GetEnvironmentVariable("SSL_CERT_FILE") is [_, ..] authorities)
        {
            git = git with { Variables = [.. git.Variables, ("GIT_SSL_CAINFO", authorities)] };
        }

        git = git with { Config = [.. git.Config, "http.followRedirects=false"] };
        var url = $"{server.Url}/git/{repository.FullName}.git";
        var result = await git.TryAsync(["push", "--porcelain", url, $"{commit}:{_ref}", .. others], cancel);
        var verdict = result.Output.Split('\n')
            .Select(line => line.Split('\t'))
            .FirstOrDefault(fields => fields is [_, var refs, _] && refs.EndsWith(_ref, StringComparison.Ordinal));
        return verdict switch
        {
            ["*", ..] => null,
            [_, _, var reason] => reason,
            _ => result.Errors,
        };
    }

    private Task<string> WithoutHistoryAsync(CancellationToken cancel)
    {
        var git = _git with { Config = [.. _git.Config, "user.name=Mynah", "user.email=mynah@localhost"] };
        return git.RunAsync(["commit-tree", "-m", "Snapshot", snapshot.Commit + "^{tree}"], cancel);
    }

    private IOException Failed(string problem) => new($"the snapshot could not be pushed to {server.Url}: {problem}");
}

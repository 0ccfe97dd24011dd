using Mynah.Cli.Connecting;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Mynah.Runner.Git;

namespace Mynah.Cli.DirectRuns;

/// <summary>Pushes a snapshot from its scratch repository, so the checkout's hooks and config play no part.</summary>
internal sealed class SnapshotPush(Connection server, RepositoryInfo repository, GitSource snapshot)
{
    private readonly GitCommand _git = GitCommand.Isolated(snapshot.Directory);
    private readonly string _ref = DirectRunRequest.SnapshotPrefix + Guid.NewGuid().ToString("N");

    /// <summary>Gives the ref that it went to.</summary>
    public async Task<string> RunAsync(CancellationToken cancel)
    {
        if (await _git.AskAsync(["rev-parse", "--verify", "--quiet", snapshot.Commit + "^"], cancel) is null)
        {
            return await TryAsync(snapshot.Commit, [], cancel) is { } problem ? throw Failed(problem) : _ref;
        }

        // With its history and tags, "git describe" gives what it gives here. A partial clone lacks some of them,
        // and a server refuses a history that is damaged or too large, but the files alone still make a run.
        if (await TryAsync(snapshot.Commit, ["+refs/tags/*:refs/tags/*"], cancel) is not { } obstacle)
        {
            return _ref;
        }

        if (await TryAsync(await WithoutHistoryAsync(cancel), [], cancel) is { } failure)
        {
            throw Failed(failure);
        }

        Messages.Warning($"the snapshot went without its history, which could not be pushed: {obstacle}");
        return _ref;
    }

    /// <summary>Null if the commit arrived, whatever became of the other refs.</summary>
    private async Task<string?> TryAsync(string commit, string[] others, CancellationToken cancel)
    {
        // Only its owner can read a process's environment. Its command line is there for all to see.
        List<(string, string)> variables =
        [
            .. _git.Variables,
            ("GIT_CONFIG_COUNT", "1"),
            ("GIT_CONFIG_KEY_0", "http.extraHeader"),
            ("GIT_CONFIG_VALUE_0", $"Authorization: Bearer {server.Token?.Reveal()}"),
        ];
        if (Environment.GetEnvironmentVariable("SSL_CERT_FILE") is [_, ..] authorities)
        {
            variables.Add(("GIT_SSL_CAINFO", authorities));
        }

        var git = _git with { Variables = variables, Config = [.. _git.Config, "http.followRedirects=false"] };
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

using System.Globalization;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>Makes a whole, independent checkout in an empty folder on this machine that no step has touched.</summary>
internal sealed class Checkout(Clone clone, StepLog log, CancellationToken cancel)
{
    // Copying into a workspace changes inodes and owners; without these, git would take every file for edited.
    private const string CopyableIndex = "[core]\n\tcheckStat = minimal\n\ttrustctime = false\n";

    /// <summary>Gives the commit that was checked out.</summary>
    public async Task<string> CreateAsync(GitSource source, string folder)
    {
        var git = GitCommand.Isolated(folder);
        await git.RunAsync(["init", "--quiet", "--template=", $"--object-format={source.ObjectFormat}"], cancel);
        await File.AppendAllTextAsync(Path.Combine(folder, ".git", "config"), CopyableIndex, cancel);
        if ((clone.Remote ?? source.Origin) is { Length: > 0 } origin)
        {
            await git.RunAsync(["remote", "add", "--", "origin", RemoteUrl.WithoutCredentials(origin)], cancel);
        }

        var commit = await FetchAsync(git, source);
        string[] head = await IsBranchNameAsync(git) ? ["-B", clone.Branch!] : ["--detach"];
        await git.RunAsync(["checkout", "--quiet", .. head, commit, "--"], cancel);

        // It names the scratch repository, which is no business of a step's.
        File.Delete(Path.Combine(folder, ".git", "FETCH_HEAD"));
        if (clone.LargeFiles)
        {
            await LargeFiles.FillAsync(git, source.LargeFileStores, log, cancel);
        }

        if (clone.Submodules && commit == source.Commit)
        {
            await AddSubmodulesAsync(source, folder);
        }

        return commit;
    }

    private async Task<string> FetchAsync(GitCommand git, GitSource source)
    {
        // A remote without a revision is taken for another address of the pipeline's own repository.
        var (from, protocols) = clone is { Remote: { } remote, Revision: not null }
            ? (remote, "https:http:ssh:git")
            : (source.Directory, "file");
        var fetch = git with { Variables = [.. git.Variables, ("GIT_ALLOW_PROTOCOL", protocols)] };

        var revision = clone.Revision ?? source.Commit;
        if (revision.AsSpan().ContainsAny(":*+^"))
        {
            throw new StepException(Fault.Step, $"\"{revision}\" is not the name of a commit or a ref");
        }

        string[] depth = clone.Depth is { } commits ? ["--depth", commits.ToString(CultureInfo.InvariantCulture)] : [];
        string[] options =
            ["--quiet", "--update-shallow", "--no-recurse-submodules", clone.Tags ? "--tags" : "--no-tags"];
        var result = await fetch.TryAsync(["fetch", .. options, .. depth, "--", from, revision], cancel);
        if (!result.Succeeded)
        {
            var fault = clone.Revision is null ? Fault.System : Fault.Step;
            throw new StepException(fault, $"cannot fetch {revision}: {result.Errors}");
        }

        return clone.Revision is null ? revision : await git.RunAsync(["rev-parse", "FETCH_HEAD^{commit}"], cancel);
    }

    private async Task<bool> IsBranchNameAsync(GitCommand git) =>
        clone.Branch is [not '-', ..] and not "HEAD"
        && (await git.TryAsync(["check-ref-format", $"refs/heads/{clone.Branch}"], cancel)).Succeeded;

    private async Task AddSubmodulesAsync(GitSource source, string folder)
    {
        var plain = clone with { Branch = null, Remote = null, Revision = null, Tags = false };
        var inner = new Checkout(plain, log, cancel);
        foreach (var submodule in source.Submodules)
        {
            if (submodule.Source is null)
            {
                log.Note($"warning: the submodule {submodule.Path} is empty; \"git submodule update --init\" fills it");
                continue;
            }

            await inner.CreateAsync(submodule.Source, UnixPath.Join(folder, submodule.Path));
        }
    }
}

using System.Globalization;
using Mynah.Git;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>Creates a self-contained checkout in an empty local folder that no step has accessed.</summary>
internal sealed class Checkout(Clone clone, UnixFileMode umask, StepLog log, CancellationToken cancel)
{
    /// <summary>A remote without a revision counts as another URL of the pipeline's own repository.</summary>
    private bool IsFromElsewhere => clone is { Remote: not null, Revision: not null };

    private string[] DepthOption =>
        clone.Depth is { } commits ? ["--depth", commits.ToString(CultureInfo.InvariantCulture)] : [];

    /// <summary>Returns the commit that was checked out.</summary>
    public async Task<string> CreateAsync(GitSource source, string folder)
    {
        if (source.IsAlreadyResolved && (clone.Remote ?? clone.Revision) is not null)
        {
            var plain = clone with { Remote = null, Revision = null };
            return await new Checkout(plain, umask, log, cancel).CreateAsync(source, folder);
        }

        var git = LocalGit.Isolated(folder) with { Umask = umask };
        var format = IsFromElsewhere ? clone.ObjectFormat ?? source.ObjectFormat : source.ObjectFormat;
        await git.RunAsync(["init", "--quiet", "--template=", $"--object-format={format}"], cancel);
        var origin = RemoteUrl.WithoutCredentials(clone.Remote ?? source.Origin);
        await GitFolder.CompleteAsync(Path.Combine(folder, ".git"), origin, umask, cancel);

        string[] head = await IsBranchNameAsync(git) ? ["-B", clone.Branch!] : ["--detach"];
        var commit = source.Commit;
        if (clone is { Depth: 1, Tags: false, Revision: null } && source.Target is null)
        {
            await PackAndCheckOutAsync(git, source, head);
        }
        else
        {
            commit = await FetchAsync(git, source);
            await FetchTargetAsync(git, source);
            await CheckOutAsync(git, commit, head);

            // FETCH_HEAD contains the scratch repository's path, which steps should not see.
            File.Delete(Path.Combine(folder, ".git", "FETCH_HEAD"));
        }

        if (clone.LargeFiles)
        {
            await LargeFiles.FillAsync(git, source, log, cancel);
        }

        if (clone.Submodules && commit == source.Commit)
        {
            await AddSubmodulesAsync(git, source, origin);
        }

        return commit;
    }

    /// <summary>
    /// Checks out a single commit without a fetch, which would unpack and hash every object again. Copies the packed
    /// objects in parallel with writing the files.
    /// </summary>
    private async Task PackAndCheckOutAsync(GitProcess git, GitSource source, string[] head)
    {
        var shallow = Path.Combine(git.Directory, ".git", "shallow");
        await File.WriteAllTextAsync(shallow, source.Commit + "\n", cancel);
        File.SetUnixFileMode(shallow, Modes.OpenFile & ~umask);

        // Quote the path, because a colon separates entries in this variable.
        var objects = Path.Combine(source.Directory, "objects").Replace(@"\", @"\\").Replace("\"", "\\\"");
        git = git with { Variables = [.. git.Variables, ("GIT_ALTERNATE_OBJECT_DIRECTORIES", $"\"{objects}\"")] };
        string[] pack = ["pack-objects", "--quiet", "--revs", "--window=0", ".git/objects/pack/pack"];
        await Task.WhenAll(git.RunAsync(pack, cancel, source.Commit + "\n"), CheckOutAsync(git, source.Commit, head));
    }

    private Task<string> CheckOutAsync(GitProcess git, string commit, string[] head)
    {
        git = git with { Config = [.. git.Config, $"checkout.workers={Math.Min(Environment.ProcessorCount, 8)}"] };
        return git.RunAsync(["checkout", "--quiet", .. head, commit, "--"], cancel);
    }

    private async Task<string> FetchAsync(GitProcess git, GitSource source)
    {
        var (from, protocols) = IsFromElsewhere ? (clone.Remote!, "https:http:ssh:git") : (source.Directory, "file");
        var fetch = git with { Variables = [.. git.Variables, ("GIT_ALLOW_PROTOCOL", protocols)] };

        var revision = clone.Revision ?? source.Commit;
        if (revision.AsSpan().ContainsAny(":*+^"))
        {
            throw new StepException(Fault.Step, $"\"{revision}\" is not the name of a commit or a ref");
        }

        if (!IsFromElsewhere && revision is { Length: < 40 } && revision.All(char.IsAsciiHexDigit))
        {
            // Git can fetch only a full hash.
            string[] expand = ["rev-parse", "--verify", "--quiet", revision + "^{commit}"];
            revision = await LocalGit.Isolated(source.Directory).QueryAsync(expand, cancel) ?? revision;
        }

        string[] options =
            ["--quiet", "--update-shallow", "--no-recurse-submodules", clone.Tags ? "--tags" : "--no-tags"];
        var result = await fetch.TryAsync(["fetch", .. options, .. DepthOption, "--", from, revision], cancel);
        if (!result.Succeeded)
        {
            var fault = clone.Revision is null ? Fault.System : Fault.Step;
            throw new StepException(fault, $"cannot fetch {revision}: {result.Errors}");
        }

        return clone.Revision is null ? revision : await git.RunAsync(["rev-parse", "FETCH_HEAD^{commit}"], cancel);
    }

    /// <summary>An unmerged target branch is fetched with full history, so that steps can diff against it.</summary>
    private async Task FetchTargetAsync(GitProcess git, GitSource source)
    {
        if (clone.Target is not { } target || source.Target is null)
        {
            return;
        }

        string[] options = ["--quiet", "--update-shallow", "--no-recurse-submodules", "--no-tags"];
        var refspec = $"+{source.Target}:refs/remotes/origin/{target.Branch}";
        git = git with { Variables = [.. git.Variables, ("GIT_ALLOW_PROTOCOL", "file")] };
        await git.RunAsync(
            ["fetch", .. options, .. target.IsMerged ? DepthOption : [], "--", source.Directory, refspec],
            cancel);
    }

    private async Task<bool> IsBranchNameAsync(GitProcess git) =>
        clone.Branch is [not '-', ..] and not "HEAD"
        && (await git.TryAsync(["check-ref-format", $"refs/heads/{clone.Branch}"], cancel)).Succeeded;

    private async Task AddSubmodulesAsync(GitProcess git, GitSource source, string origin)
    {
        var depth = clone.SubmoduleHistory ? (int?)null : 1;
        var plain = clone with { Branch = null, Remote = null, Revision = null, Depth = depth, Tags = depth is null };
        var inner = new Checkout(plain, umask, log, cancel);
        foreach (var submodule in source.Submodules)
        {
            if (submodule.Source is null)
            {
                log.Note($"warning: the submodule {submodule.Path} is empty; \"git submodule update --init\" fills it");
                continue;
            }

            if (submodule.Path.Contains(RawName.Replacement))
            {
                log.Note($"warning: the submodule {submodule.Path} is empty, because its path is not UTF-8");
                continue;
            }

            var folder = new DirectoryInfo(UnixPath.Join(git.Directory, submodule.Path));
            if (Links.AreOnPath(git.Directory, submodule.Path)
                || !folder.Exists
                || folder.EnumerateFileSystemInfos().Any())
            {
                throw new StepException(Fault.Step, $"other files lie where the submodule {submodule.Path} belongs");
            }

            var url = RemoteUrl.WithoutCredentials(RemoteUrl.Resolve(origin, submodule.Source.Origin));
            await inner.CreateAsync(submodule.Source with { Origin = url }, folder.FullName);
            if (submodule.Name is { } name)
            {
                // Without this setting, git treats the submodule as not checked out.
                await git.RunAsync(["config", "--", $"submodule.{name}.url", url], cancel);
            }
        }
    }
}

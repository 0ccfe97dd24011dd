using System.Globalization;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>Makes a whole, independent checkout in an empty folder on this machine that no step has touched.</summary>
internal sealed class Checkout(Clone clone, UnixFileMode umask, StepLog log, CancellationToken cancel)
{
    // Copying into a workspace changes inodes and owners; without these, git would take every file for edited.
    private const string CopyableIndex = "[core]\n\tcheckStat = minimal\n\ttrustctime = false\n";

    /// <summary>A remote without a revision is taken for another address of the pipeline's own repository.</summary>
    private bool IsFromElsewhere => clone is { Remote: not null, Revision: not null };

    /// <summary>Gives the commit that was checked out.</summary>
    public async Task<string> CreateAsync(GitSource source, string folder)
    {
        if (source.IsChosen && (clone.Remote ?? clone.Revision) is not null)
        {
            var plain = clone with { Remote = null, Revision = null };
            return await new Checkout(plain, umask, log, cancel).CreateAsync(source, folder);
        }

        var git = GitCommand.Isolated(folder) with { Umask = umask };
        var format = IsFromElsewhere ? clone.ObjectFormat ?? source.ObjectFormat : source.ObjectFormat;
        await git.RunAsync(["init", "--quiet", "--template=", $"--object-format={format}"], cancel);
        await File.AppendAllTextAsync(Path.Combine(folder, ".git", "config"), CopyableIndex, cancel);
        if ((clone.Remote ?? source.Origin) is { Length: > 0 } origin)
        {
            await git.RunAsync(["remote", "add", "--", "origin", RemoteUrl.WithoutCredentials(origin)], cancel);
        }

        string[] head = await IsBranchNameAsync(git) ? ["-B", clone.Branch!] : ["--detach"];
        var commit = source.Commit;
        if (clone is { Depth: 1, Tags: false, Revision: null })
        {
            await PackAndCheckOutAsync(git, source, head);
        }
        else
        {
            commit = await FetchAsync(git, source);
            await CheckOutAsync(git, commit, head);

            // It names the scratch repository, which is no business of a step's.
            File.Delete(Path.Combine(folder, ".git", "FETCH_HEAD"));
        }

        if (clone.LargeFiles)
        {
            await LargeFiles.FillAsync(git, source, log, cancel);
        }

        if (clone.Submodules && commit == source.Commit)
        {
            await AddSubmodulesAsync(git, source);
        }

        return commit;
    }

    /// <summary>
    /// One commit needs no fetch, which would unpack and hash every object again. Its objects are copied as they are
    /// stored, while the files are written from the source.
    /// </summary>
    private async Task PackAndCheckOutAsync(GitCommand git, GitSource source, string[] head)
    {
        var shallow = Path.Combine(git.Directory, ".git", "shallow");
        await File.WriteAllTextAsync(shallow, source.Commit + "\n", cancel);
        File.SetUnixFileMode(shallow, Modes.OpenFile & ~umask);

        // In quotes, since a colon would part two paths.
        var objects = Path.Combine(source.Directory, "objects").Replace(@"\", @"\\").Replace("\"", "\\\"");
        git = git with { Variables = [.. git.Variables, ("GIT_ALTERNATE_OBJECT_DIRECTORIES", $"\"{objects}\"")] };
        string[] pack = ["pack-objects", "--quiet", "--revs", "--window=0", ".git/objects/pack/pack"];
        await Task.WhenAll(git.RunAsync(pack, cancel, source.Commit + "\n"), CheckOutAsync(git, source.Commit, head));
    }

    private Task<string> CheckOutAsync(GitCommand git, string commit, string[] head)
    {
        git = git with { Config = [.. git.Config, $"checkout.workers={Math.Min(Environment.ProcessorCount, 8)}"] };
        return git.RunAsync(["checkout", "--quiet", .. head, commit, "--"], cancel);
    }

    private async Task<string> FetchAsync(GitCommand git, GitSource source)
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
            // Only a whole hash can be fetched.
            string[] expand = ["rev-parse", "--verify", "--quiet", revision + "^{commit}"];
            revision = await GitCommand.Isolated(source.Directory).AskAsync(expand, cancel) ?? revision;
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

    private async Task AddSubmodulesAsync(GitCommand git, GitSource source)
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

            var folder = new DirectoryInfo(UnixPath.Join(git.Directory, submodule.Path));
            if (Links.LieOnTheWay(git.Directory, submodule.Path)
                || !folder.Exists
                || folder.EnumerateFileSystemInfos().Any())
            {
                throw new StepException(Fault.Step, $"other files lie where the submodule {submodule.Path} belongs");
            }

            await inner.CreateAsync(submodule.Source, folder.FullName);
            if (submodule.Name is { } name)
            {
                // Git takes a submodule without this for one that is not checked out.
                await git.RunAsync(["config", $"submodule.{name}.url", submodule.Source.Origin], cancel);
            }
        }
    }
}

using System.Buffers;
using Mynah.Git;
using Mynah.Pipelines.Plans;
using Mynah.Protocol.Agents;
using Mynah.Runner;
using Mynah.Runner.Git;
using Mynah.Runner.Logs;

namespace Mynah.Agent.Mirrors;

/// <summary>Fetches what one clone step needs: the commit, nested submodules and, on demand, LFS files.</summary>
internal sealed class SourceFetcher(
    RemoteResolver remotes,
    MirrorFetcher fetcher,
    StepLog log,
    CancellationToken cancel)
{
    private const int MaxSubmodules = 500;
    private const int MaxNesting = 10;
    private const int MaxCertificateBytes = 1 << 20;

    private static readonly SearchValues<char> NotInRefs = SearchValues.Create("~^:?*[\\ \t\n");

    private readonly Clone _clone = remotes.Request.Settings;
    private readonly JobSource _source = remotes.Job.Source;
    private RemoteResolver _remotes = remotes;
    private int _submodules;

    public async Task<GitSource> RunAsync()
    {
        _remotes = _remotes with { Certificates = await ReadCertificatesAsync() };

        // Only the Mynah server has a snapshot's commit.
        var isOtherRemote = _clone.Remote is not null && !(_source.IsSnapshot && _clone.Revision is null);
        var url = isOtherRemote ? Parse("remote", () => GitUrl.Parse(_clone.Remote!)) : _remotes.Origin;
        var revision = _clone.Revision ?? _source.Commit;
        var isShallow = _clone is { Depth: 1, Tags: false, Target: null };
        var request = RequestFor(revision, _source.Commit, isShallow) with { Tags = _clone.Tags };
        if (_clone.ObjectFormat is { } format)
        {
            request = !BareRepository.IsHash(revision) || format == request.Format
                ? request with { Format = format }
                : throw GitException.Refusal(
                    $"the object format is to be {format}, but {revision} is {request.Format}");
        }

        // The commit and the target branch share a mirror. Fetch the target first, so that the commit's view includes
        // it.
        var isOwn = url.IsSame(_remotes.Origin) && revision == _source.Commit;
        var target = await FetchTargetAsync(url, isOwn, request.Format);
        var fetched = isOwn ? await FetchOwnAsync(request) : await FetchAsync(url, request);
        if (target is not null && _clone.Target is { IsMerged: true } settings)
        {
            var merge = new PullRequestMerge(fetched.View.Path, settings, log, cancel);
            fetched = fetched with { Commit = await merge.CreateAsync(fetched.Commit, target) };
        }

        return await DescribeAsync(url, fetched, nesting: 0) with { Target = target };
    }

    /// <summary>Returns the commit of the pull request's target branch, or null if the clone does not use it.</summary>
    private async Task<string?> FetchTargetAsync(GitUrl url, bool isOwn, string format)
    {
        if (_clone.Target is not { } target)
        {
            return null;
        }

        if (isOwn && _source.IsSnapshot)
        {
            log.Note($"warning: a direct run has no target branch, so {target.Branch} is neither fetched nor merged");
            return null;
        }

        var branch =
            RequestFor($"refs/heads/{target.Branch}", _source.Commit, isShallow: false) with { Format = format };
        var fetched = isOwn
            ? await FetchOwnAsync(branch with { Revision = target.Commit ?? branch.Revision })
            : await FetchAsync(url, branch);
        return fetched.Commit;
    }

    /// <summary>Fetches from the Mynah server, which keeps the commit even after a force push.</summary>
    private async Task<FetchedCommit> FetchOwnAsync(FetchRequest request)
    {
        try
        {
            return await fetcher.FetchAsync(_remotes.Own, request);
        }
        catch (GitException error)
        {
            throw new StepException(Fault.System, $"cannot fetch {request.Revision}: {error.Message}", error);
        }
    }

    private async Task<FetchedCommit> FetchAsync(GitUrl url, FetchRequest request)
    {
        try
        {
            return await fetcher.FetchAsync(_remotes.Find(url), request);
        }
        catch (GitException error)
        {
            throw new GitException($"cannot fetch {request.Revision} from {url}: {error.Message}", error);
        }
    }

    /// <param name="revision">What to fetch.</param>
    /// <param name="model">A hash whose object format is assumed if the revision is not a full hash.</param>
    /// <param name="isShallow">Whether to omit the history.</param>
    private static FetchRequest RequestFor(string revision, string model, bool isShallow)
    {
        if (revision is [] or ['-' or '+', ..] || revision.AsSpan().ContainsAny(NotInRefs))
        {
            throw GitException.Refusal($"\"{revision}\" is not the name of a commit or a ref");
        }

        var isHash = BareRepository.IsHash(revision);
        var isShortHash = !isHash && revision.Length >= 4 && revision.All(char.IsAsciiHexDigit);
        return new FetchRequest(revision, BareRepository.FormatOf(isHash ? revision : model))
        {
            IsShallow = isShallow && !isShortHash,
            NeedsSearch = isShortHash,
        };
    }

    private async Task<GitSource> DescribeAsync(GitUrl url, FetchedCommit fetched, int nesting)
    {
        var submodules = new List<Submodule>();
        var modules = _clone.Submodules ? await CommitConfig.ReadModulesAsync(fetched, cancel) : [];
        foreach (var module in modules)
        {
            if (++_submodules > MaxSubmodules || nesting >= MaxNesting)
            {
                throw GitException.Refusal($"the limit is {MaxSubmodules} submodules, nested {MaxNesting} deep");
            }

            var source = await FetchSubmoduleAsync(url, module, nesting);
            submodules.Add(new Submodule(module.Path, source) { Name = module.Settings.Name });
        }

        return new GitSource(fetched.View.Path, fetched.Commit)
        {
            IsAlreadyResolved = true,
            Origin = url.ToString(),
            Submodules = submodules,
            LargeFileStores = [fetched.LargeFiles.Folder],
            FetchLargeFiles = files => FetchLargeFilesAsync(url, fetched, files),
        };
    }

    private async Task<GitSource?> FetchSubmoduleAsync(GitUrl parent, RecordedModule module, int nesting)
    {
        try
        {
            var written = _remotes.Request.UrlOfSubmodule(module.Settings.Name) ?? module.Settings.Url ?? "";
            var url = Parse($"submodule {module.Path}", () => parent.Resolve(written));
            var branch = module.Settings.Branch == "." ? _clone.Branch : module.Settings.Branch;
            var tip = branch is null ? "HEAD" : $"refs/heads/{branch}";
            var revision = _clone.SubmodulesFollowBranch ? tip : module.Commit;
            var request = RequestFor(revision, module.Commit, isShallow: !_clone.SubmoduleHistory);
            var fetched = await FetchAsync(url, request with { Tags = _clone.SubmoduleHistory });
            log.Note($"Submodule {module.Path}: {fetched.Commit} from {url}");
            return await DescribeAsync(url, fetched, nesting + 1);
        }
        catch (GitException error) when (_source.IsSnapshot)
        {
            log.Note($"warning: {error.Message}");
            return null;
        }
    }

    private async Task FetchLargeFilesAsync(GitUrl url, FetchedCommit fetched, IReadOnlyList<LargeFile> files)
    {
        try
        {
            var written = await CommitConfig.ReadLfsUrlAsync(fetched, cancel);
            var server = written is null ? url : Parse(".lfsconfig", () => GitUrl.Parse(written));
            await fetcher.FetchLargeFilesAsync(_remotes.Find(server), written is not null, fetched, files);
        }
        catch (GitException error) when (_source.IsSnapshot)
        {
            log.Note($"warning: {error.Message}");
        }
        catch (GitException error)
        {
            throw new GitException($"{error.Message}; the clone setting \"lfs: false\" leaves large files out", error);
        }
    }

    /// <summary>Reads a URL or a file of the commit. Git reads the file, so no link can reach the host.</summary>
    private async Task<string?> ReadCertificatesAsync()
    {
        if (_clone.Certificates is not { } location)
        {
            return null;
        }

        string? text;
        if (location.Contains("://"))
        {
            text = await DownloadAsync(location);
        }
        else
        {
            var own = await FetchOwnAsync(RequestFor(_source.Commit, _source.Commit, isShallow: true));
            text = await own.View.Git("cat-file", "blob", $"{own.Commit}:{location}").TryReadAsync(cancel);
        }

        return text is { Length: <= MaxCertificateBytes } && text.Contains("-----BEGIN CERTIFICATE-----")
            ? text
            : throw GitException.Refusal(
                $"{RemoteUrl.WithoutCredentials(location)} must be a file of the commit, or a URL, that has "
                + "certificates in PEM");
    }

    private Task<string> DownloadAsync(string location)
    {
        return Uri.TryCreate(location, UriKind.Absolute, out var address)
            && GitUrl.TryParse($"{address.Scheme}://{address.Authority}/") is { } host
                ? _remotes.WithoutCredentials(host).ReadTextAsync(address, MaxCertificateBytes, cancel)
                : throw GitException.Refusal("the address of the certificates is not a URL");
    }

    private static GitUrl Parse(string what, Func<GitUrl> parse)
    {
        try
        {
            return parse();
        }
        catch (GitException error)
        {
            throw GitException.Refusal($"{what}: {error.Message}");
        }
    }
}

using System.Collections.ObjectModel;
using System.Text.Json;

namespace Mynah.Git;

/// <summary>Downloads Git LFS objects with the basic transfer adapter. Needs no git-lfs and reads no config.</summary>
/// <param name="remote">The repository, or its LFS server itself.</param>
/// <param name="store">Receives the objects.</param>
public sealed class LfsClient(GitRemote remote, LargeFileStore store)
{
    private const int BatchSize = 100;
    private const int MaxParallelDownloads = 4;
    private const int MaxReplyBytes = 4 << 20;

    /// <summary>Whether the remote's URL is that of the LFS server, as in a <c>.lfsconfig</c>.</summary>
    public bool IsEndpoint { get; init; }

    /// <summary>
    /// Builds download URLs directly instead of calling the batch API. For the Mynah server, whose batch API returns
    /// the public address, which the agent may not use.
    /// </summary>
    public bool KnowsLinks { get; init; }

    /// <summary>Downloads the objects that the store lacks.</summary>
    /// <exception cref="GitException">An object cannot be downloaded.</exception>
    public Task FetchAsync(IEnumerable<LfsObject> objects, CancellationToken cancel) => remote.WithTimeLimitAsync(
        async limited =>
        {
            var wanted = objects.Where(one => !store.FileOf(one.Oid!).Exists).ToList();
            if (wanted.Sum(one => (double)one.Size) > remote.MaxBytes)
            {
                throw GitException.Refusal($"the LFS files are larger than the limit of {remote.MaxBytes} bytes");
            }

            foreach (var batch in wanted.Chunk(BatchSize))
            {
                await FetchBatchAsync(batch, limited);
            }

            return wanted.Count;
        },
        cancel);

    private async Task FetchBatchAsync(LfsObject[] batch, CancellationToken cancel)
    {
        var (server, endpoint) = await FindServerAsync(cancel);
        using var web = new RemoteHttpClient(server);
        var answers = KnowsLinks ? null : await RequestLinksAsync(web, endpoint, batch, cancel);
        var parallel =
            new ParallelOptions { MaxDegreeOfParallelism = MaxParallelDownloads, CancellationToken = cancel };
        await Parallel.ForEachAsync(batch, parallel, async (one, stop) =>
        {
            var (id, what) = (one.Oid!, $"the LFS object {one.Oid}");
            var answer = answers?.FirstOrDefault(answer => answer?.Oid == id);
            var link = KnowsLinks ? new LfsAction($"{endpoint.Href}/objects/{id}") : answer?.Actions?.Download;
            if (link is null)
            {
                throw GitException.Refusal($"{remote.Url} does not give {what}: {answer?.Error?.Message}");
            }

            await web.ReadAsync(CallTo(link), what, content => store.AddAsync(id, content, one.Size, stop), stop);
        });
    }

    private static async Task<IReadOnlyList<LfsObject?>> RequestLinksAsync(
        RemoteHttpClient web,
        LfsAction endpoint,
        LfsObject[] batch,
        CancellationToken cancel)
    {
        var request = new LfsBatch { Operation = "download", Transfers = ["basic"], Objects = batch };
        var call = CallTo(endpoint with { Href = $"{endpoint.Href?.TrimEnd('/')}/objects/batch" }) with
        {
            Body = JsonSerializer.SerializeToUtf8Bytes(request, LfsJson.Default.LfsBatch),
        };
        var reply = await web.ReadAsync(call, "the list of LFS objects", MaxReplyBytes, cancel);
        return Read(() => JsonSerializer.Deserialize(reply, LfsJson.Default.LfsBatch)).Objects ?? [];
    }

    private async Task<(GitRemote Server, LfsAction Endpoint)> FindServerAsync(CancellationToken cancel)
    {
        var url = remote.Url;
        var path = IsEndpoint ? "" : (url.Path.EndsWith(".git", StringComparison.Ordinal) ? "" : ".git") + "/info/lfs";
        if (url.IsWeb)
        {
            return (remote, new LfsAction(url + path));
        }

        var endpoint = new LfsAction($"https://{url.Host}{url.Path}{path}");
        if (url.Scheme == "ssh")
        {
            using var connection = await GitConnection.OpenAsync(remote, cancel);
            var reply = await connection.Ssh("git-lfs-authenticate", url.Path, "download").ReadAsync(cancel);
            endpoint = Read(() => JsonSerializer.Deserialize(reply, LfsJson.Default.LfsAction));
        }

        var checks = remote.Access with { Username = null, Password = null };
        return (remote with { Url = GitUrl.Parse(endpoint.Href ?? ""), Access = checks }, endpoint);
    }

    private static HttpCall CallTo(LfsAction link) => Uri.TryCreate(link.Href, UriKind.Absolute, out var url)
        ? new HttpCall(url) { Headers = link.Header ?? ReadOnlyDictionary<string, string>.Empty }
        : throw GitException.Refusal("the LFS server gave a link that is no URL");

    private static T Read<T>(Func<T?> parse)
    {
        try
        {
            return parse() ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw GitException.Refusal("the LFS server's reply is not the JSON expected");
        }
    }
}

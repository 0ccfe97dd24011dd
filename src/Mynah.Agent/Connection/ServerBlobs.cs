using System.Net;
using System.Net.Http.Json;
using Mynah.Protocol.Agents;
using Mynah.Runner.Host;
using Mynah.Storage;
using static Mynah.Agent.Connection.LeaseClient;

namespace Mynah.Agent.Connection;

/// <summary>
/// One workflow's caches and artifacts on the server. Blobs are buffered in a file so that transfers can be retried:
/// while the server is down, a step waits instead of failing.
/// </summary>
internal sealed class ServerBlobs(ServerPool servers, Job job, ScratchFolder scratch, TimeProvider clock) : IBlobStore
{
    private readonly LeaseClient _client = new(servers, job, clock);

    public Task<Stream?> OpenAsync(string name, CancellationToken cancel) => _client.CallAsync<Stream?>(
        () => new HttpRequestMessage(HttpMethod.Get, Blob(name)),
        async (reply, attempt) =>
        {
            if (reply.StatusCode == HttpStatusCode.NotFound)
            {
                return null;
            }

            var file = CreateFile();
            try
            {
                await (await CheckAsync(reply, attempt)).Content.CopyToAsync(file, attempt);
                file.Position = 0;
                return file;
            }
            catch
            {
                await file.DisposeAsync();
                throw;
            }
        },
        cancel);

    public async Task<bool> CreateAsync(string name, Func<Stream, Task> write, CancellationToken cancel)
    {
        await using var file = CreateFile();
        await write(file);
        await file.FlushAsync(cancel);
        return await _client.CallAsync(
            () => new HttpRequestMessage(HttpMethod.Put, Blob(name))
            {
                Content = new StreamContent(
                    new FileStream(file.Name, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)),

                // Makes a rejection arrive before the upload, where it would look like a broken connection.
                Headers = { ExpectContinue = true },
            },
            async (reply, attempt) => reply.StatusCode != HttpStatusCode.Conflict
                && (await CheckAsync(reply, attempt)).IsSuccessStatusCode,
            cancel);
    }

    public Task<IReadOnlyList<BlobInfo>> ListAsync(string prefix, CancellationToken cancel) =>
        _client.CallAsync<IReadOnlyList<BlobInfo>>(
            () => new HttpRequestMessage(HttpMethod.Get, Blobs(prefix)),
            async (reply, attempt) =>
            {
                await CheckAsync(reply, attempt);
                var found = await reply.Content.ReadFromJsonAsync(AgentJson.Default.ListBlobListing, attempt);
                return found!.ConvertAll(blob => new BlobInfo(blob.Name, blob.Size, blob.Created));
            },
            cancel);

    public Task DeleteAsync(string name, CancellationToken cancel) =>
        _client.CallAsync(
            () => new HttpRequestMessage(HttpMethod.Delete, Blob(name)),
            CheckAsync,
            cancel);

    private Uri Blob(string name) =>
        new(servers.Current, $"{AgentRoutes.Blob(job.Id)}?name={Uri.EscapeDataString(name)}");

    private Uri Blobs(string prefix) =>
        new(servers.Current, $"{AgentRoutes.Blobs(job.Id)}?prefix={Uri.EscapeDataString(prefix)}");

    private FileStream CreateFile() => new(
        Path.Combine(scratch.Path, Guid.NewGuid().ToString("N")),
        FileMode.CreateNew,
        FileAccess.ReadWrite,
        FileShare.Read,
        bufferSize: 1 << 16,
        FileOptions.DeleteOnClose);
}

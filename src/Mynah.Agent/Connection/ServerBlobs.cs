using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using Mynah.Protocol.Agents;
using Mynah.Runner;
using Mynah.Runner.Host;
using Mynah.Storage;

namespace Mynah.Agent.Connection;

/// <summary>
/// One workflow's caches and artifacts, on the server. A blob passes through a file, so that a transfer can be made
/// again: while the server is away, a step waits and does not fail.
/// </summary>
internal sealed class ServerBlobs(Servers servers, Job job, ScratchFolder scratch, TimeProvider clock) : IBlobStore
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    public Task<Stream?> OpenAsync(string name, CancellationToken cancel) => CallAsync<Stream?>(
        () => new HttpRequestMessage(HttpMethod.Get, Blob(name)),
        async reply =>
        {
            if (reply.StatusCode == HttpStatusCode.NotFound)
            {
                return null;
            }

            var file = CreateFile();
            try
            {
                await (await CheckAsync(reply, cancel)).Content.CopyToAsync(file, cancel);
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
        return await CallAsync(
            () => new HttpRequestMessage(HttpMethod.Put, Blob(name))
            {
                Content = new StreamContent(
                    new FileStream(file.Name, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)),

                // So that a refusal comes before the upload, and is not taken for a broken connection.
                Headers = { ExpectContinue = true },
            },
            async reply => reply.StatusCode != HttpStatusCode.Conflict
                && (await CheckAsync(reply, cancel)).IsSuccessStatusCode,
            cancel);
    }

    public Task<IReadOnlyList<BlobInfo>> ListAsync(string prefix, CancellationToken cancel) =>
        CallAsync<IReadOnlyList<BlobInfo>>(
            () => new HttpRequestMessage(HttpMethod.Get, Blobs(prefix)),
            async reply =>
            {
                await CheckAsync(reply, cancel);
                var found = await reply.Content.ReadFromJsonAsync(AgentJson.Default.ListBlobListing, cancel);
                return found!.ConvertAll(blob => new BlobInfo(blob.Name, blob.Size, blob.Created));
            },
            cancel);

    public Task DeleteAsync(string name, CancellationToken cancel) =>
        CallAsync(
            () => new HttpRequestMessage(HttpMethod.Delete, Blob(name)),
            reply => CheckAsync(reply, cancel),
            cancel);

    private async Task<T> CallAsync<T>(
        Func<HttpRequestMessage> ask,
        Func<HttpResponseMessage, Task<T>> read,
        CancellationToken cancel)
    {
        for (var began = clock.GetTimestamp(); ; await Task.Delay(Pause, clock, cancel))
        {
            try
            {
                using var request = ask();
                request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", job.Lease);
                using var reply = await servers.Http.SendAsync(
                    request,
                    HttpCompletionOption.ResponseHeadersRead,
                    cancel);
                return await read(reply);
            }
            catch (Exception error)
                when (error is HttpRequestException or IOException or OperationCanceledException)
            {
                cancel.ThrowIfCancellationRequested();
                if (clock.GetElapsedTime(began) > Patience)
                {
                    var message = $"a transfer to or from the server kept failing: {error.GetBaseException().Message}";
                    throw new StepException(Fault.System, message, error);
                }
            }
        }
    }

    /// <summary>
    /// A full disk, and a proxy's answer for a server that is away, are worth another try; a refusal is not.
    /// </summary>
    private static async Task<HttpResponseMessage> CheckAsync(HttpResponseMessage reply, CancellationToken cancel)
    {
        var status = reply.StatusCode;
        if (reply.IsSuccessStatusCode
            || status is >= HttpStatusCode.BadGateway and <= HttpStatusCode.GatewayTimeout
            || status is HttpStatusCode.InsufficientStorage or HttpStatusCode.TooManyRequests)
        {
            return reply.EnsureSuccessStatusCode();
        }

        throw new StepException(
            status == HttpStatusCode.RequestEntityTooLarge ? Fault.Step : Fault.System,
            $"the server answered {(int)status}: {(await reply.Content.ReadAsStringAsync(cancel)).Trim()}");
    }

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

using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using Mynah.Protocol.Agents;
using Mynah.Runner;
using Mynah.Runner.Secrets;

namespace Mynah.Agent.Connection;

/// <summary>Sends HTTP requests under one workflow's lease, and retries them while the server is down.</summary>
internal sealed class LeaseClient(ServerPool servers, Job job, TimeProvider clock)
{
    private static readonly RetryPolicy Retry = new(TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
    private static readonly TimeSpan RetryTimeout = TimeSpan.FromMinutes(10);

    public Task<IReadOnlyDictionary<string, Secret>> SignIdTokensAsync(int step, CancellationToken cancel) =>
        CallAsync<IReadOnlyDictionary<string, Secret>>(
            () => new HttpRequestMessage(HttpMethod.Post, new Uri(servers.Current, AgentRoutes.IdTokens(job.Id, step))),
            async (reply, attempt) =>
            {
                await CheckAsync(reply, attempt);
                var tokens = await reply.Content.ReadFromJsonAsync(AgentJson.Default.DictionaryStringString, attempt);
                return tokens!.ToDictionary(token => token.Key, token => new Secret(token.Value));
            },
            cancel);

    public async Task<T> CallAsync<T>(
        Func<HttpRequestMessage> createRequest,
        Func<HttpResponseMessage, CancellationToken, Task<T>> read,
        CancellationToken cancel)
    {
        try
        {
            return await Retry.RunAsync(
                SendAsync, (error, elapsed) => IsTransient(error) && elapsed <= RetryTimeout, clock, cancel);
        }
        catch (Exception error) when (IsTransient(error))
        {
            cancel.ThrowIfCancellationRequested();
            var message = $"a transfer to or from the server kept failing: {error.Cause()}";
            throw new StepException(Fault.System, message, error);
        }

        async Task<T> SendAsync()
        {
            using var attempt = CancellationTokenSource.CreateLinkedTokenSource(cancel, servers.Switched);
            using var request = createRequest();
            request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", job.Lease);
            using var reply = await servers.Http.SendAsync(
                request, HttpCompletionOption.ResponseHeadersRead, attempt.Token);
            return await read(reply, attempt.Token);
        }

        static bool IsTransient(Exception error) =>
            error is HttpRequestException or IOException or OperationCanceledException;
    }

    /// <summary>Throws on an error status. A full disk, a rate limit and gateway errors are retryable.</summary>
    public static async Task<HttpResponseMessage> CheckAsync(HttpResponseMessage reply, CancellationToken cancel)
    {
        var status = reply.StatusCode;
        if (reply.IsSuccessStatusCode
            || status is >= HttpStatusCode.BadGateway and <= HttpStatusCode.GatewayTimeout
            || status is HttpStatusCode.InsufficientStorage or HttpStatusCode.TooManyRequests)
        {
            return reply.EnsureSuccessStatusCode();
        }

        throw new StepException(
            status is HttpStatusCode.RequestEntityTooLarge or HttpStatusCode.UnprocessableEntity
                ? Fault.Step
                : Fault.System,
            $"the server answered {(int)status}: {(await reply.Content.ReadAsStringAsync(cancel)).Trim()}");
    }
}

using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text.Json;
using System.Text.Json.Nodes;
using Docker.DotNet;
using Mynah.Runner.Backends.Docker.Connections;
using Mynah.Runner.Host;

namespace Mynah.Runner.Backends.Docker;

/// <summary>Calls Docker or Podman, and turns failures into messages that name the failed action.</summary>
internal sealed class Engine(DockerClient client, EngineAddress address, ProcessIdentity owner) : IDisposable
{
    /// <summary>Labels everything that a run creates with the run's <see cref="ProcessIdentity"/>.</summary>
    public const string OwnerLabel = "mynah.owner";

    private static readonly TimeSpan CallTimeout = TimeSpan.FromMinutes(5);

    public EngineAddress Address => address;

    public bool IsPodman { get; set; }

    public Dictionary<string, string> Labels => new() { [OwnerLabel] = owner.ToString() };

    /// <param name="what">Completes the error message "cannot …".</param>
    /// <param name="call">The call.</param>
    /// <param name="cancel">Abandons the call.</param>
    public async Task<T> CallAsync<T>(string what, Func<DockerClient, Task<T>> call, CancellationToken cancel)
    {
        try
        {
            return await call(client);
        }
        catch (Exception error) when (IsEngineFailure(error))
        {
            cancel.ThrowIfCancellationRequested();
            throw new StepException(Fault.System, $"cannot {what}: {Explain(error)}", error);
        }
    }

    public Task CallAsync(string what, Func<DockerClient, Task> call, CancellationToken cancel) => CallAsync(
        what,
        async docker =>
        {
            await call(docker);
            return true;
        },
        cancel);

    /// <summary>
    /// Makes a call that creates or removes something. The call cannot be cancelled, because the engine would finish it
    /// anyway and leave an untracked resource.
    /// </summary>
    public async Task CallToCompletionAsync(string what, Func<DockerClient, CancellationToken, Task> call)
    {
        using var timeout = new CancellationTokenSource(CallTimeout);
        try
        {
            await CallAsync(what, docker => call(docker, timeout.Token), timeout.Token);
        }
        catch (OperationCanceledException)
        {
            throw new StepException(Fault.System, $"cannot {what}: the engine does not answer");
        }
    }

    /// <summary>Treats a resource that is already gone as removed.</summary>
    public async Task RemoveAsync(string what, Func<DockerClient, CancellationToken, Task> call)
    {
        try
        {
            await CallToCompletionAsync($"remove {what}", call);
        }
        catch (StepException error) when (StatusOf(error) == HttpStatusCode.NotFound)
        {
            // Already removed.
        }
    }

    public static HttpStatusCode? StatusOf(StepException error) =>
        (error.InnerException as DockerApiException)?.StatusCode;

    public static bool IsEngineFailure(Exception error) => error
        is DockerApiException
        or HttpRequestException
        or IOException
        or SocketException
        or JsonException
        or AuthenticationException
        or AggregateException { InnerException: SocketException };

    public static string Explain(Exception error)
    {
        if (error is not DockerApiException { ResponseBody: [_, ..] body })
        {
            return error.Cause();
        }

        try
        {
            return JsonNode.Parse(body)?["message"]?.ToString() ?? body;
        }
        catch (JsonException)
        {
            return body.Trim();
        }
    }

    public void Dispose() => client.Dispose();
}

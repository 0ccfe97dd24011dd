using System.Net.Sockets;
using System.Security.Cryptography;
using Docker.DotNet;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends.Docker.Connections;
using Mynah.Runner.Host;
using Mynah.Runner.Registries;

namespace Mynah.Runner.Backends.Docker;

public sealed record DockerOptions(TimeProvider Clock)
{
    /// <summary>Null finds the engine as the docker command would.</summary>
    public Uri? Address { get; init; }

    /// <summary>Whether <see cref="PullPolicy.FreshOnAgents"/> pulls an image that is present.</summary>
    public bool RefreshImages { get; init; }

    /// <summary>
    /// Where to record the images that are pulled with credentials, which a workflow then needs in order to use them.
    /// Null on a user's own machine, where all that the engine has is theirs.
    /// </summary>
    public string? PrivateImagesFolder { get; init; }

    public ContainerLimits Limits { get; init; } = new();

    /// <summary>Processes that have ended, though that cannot be seen from here, as in an earlier container.</summary>
    public IReadOnlyList<ProcessIdentity> Predecessors { get; init; } = [];

    /// <summary>Whether to make the first workflow's network at once, while that is still being planned.</summary>
    public bool IsAboutToRun { get; init; }

    /// <summary>Told of what could not be cleared away.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>Off, all files go through the engine, as they do when it runs on another machine.</summary>
    internal bool MayAccessVolumesDirectly { get; init; } = true;

    /// <summary>Once this process has ended, what the backend made may be swept away.</summary>
    internal ProcessIdentity Owner { get; init; } = ProcessIdentity.Current;
}

/// <summary>Runs steps in containers, on Docker or on Podman's Docker-compatible socket.</summary>
public sealed class DockerBackend : IBackend
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(20);

    private readonly Engine _engine;
    private readonly DockerOptions _options;
    private readonly Lazy<Task> _sweep;
    private WorkflowResources? _precreated;

    private DockerBackend(Engine engine, Platform platform, DockerOptions options)
    {
        _engine = engine;
        _options = options;
        _sweep = new(() => Orphans.SweepAsync(engine, options));
        Platform = platform;
    }

    public Platform Platform { get; }

    /// <summary>The backend, or why there is no engine.</summary>
    public static async Task<Parsed<DockerBackend>> ConnectAsync(DockerOptions options, CancellationToken cancel)
    {
        EngineAddress? address = null;
        DockerClient? client = null;
        WorkflowResources? precreated = null;
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(ConnectTimeout);
        try
        {
            address = options.Address is { } given ? new EngineAddress(given) : EngineAddress.Find();
            client = address.Connect();
            var engine = new Engine(client, address, options.Owner);
            if (options.IsAboutToRun)
            {
                // Not after the version, for which the engine starts several programs.
                await client.System.PingAsync(timeout.Token);
                precreated = new WorkflowResources(engine, options);
                precreated.BeginNetwork();
            }

            var version = await client.System.GetVersionAsync(timeout.Token);
            if (version is not { Os: [_, ..] })
            {
                throw new FormatException("it is not Docker or Podman");
            }

            engine.IsPodman = version.Components?.Any(part => part.Name == "Podman Engine") ?? false;
            var platform = new Platform(version.Os, version.Arch);
            return new DockerBackend(engine, platform, options) { _precreated = precreated };
        }
        catch (Exception error) when (Engine.IsEngineFailure(error) || IsBadSetting(error))
        {
            await (precreated?.DisposeAsync() ?? default);
            client?.Dispose();
            cancel.ThrowIfCancellationRequested();
            return new Problem(
                address?.Uri is { } uri ? $"{uri.OriginalString} {Explain(uri, error)}" : error.Message);
        }
    }

    public string? Refuses(Step step) => null;

    /// <summary>Starts to remove what killed runs have left. Disposing the backend waits for that.</summary>
    public void Sweep() => _ = _sweep.Value;

    public Task<ISandbox> OpenAsync(Workflow workflow, FindCredential credentials, CancellationToken cancel)
    {
        var images = new Images(_engine, credentials, _options);
        var resources = Interlocked.Exchange(ref _precreated, null) ?? new WorkflowResources(_engine, _options);
        return Task.FromResult<ISandbox>(new DockerSandbox(resources, images, workflow));
    }

    public async ValueTask DisposeAsync()
    {
        await (Interlocked.Exchange(ref _precreated, null)?.DisposeAsync() ?? default);
        if (_sweep.IsValueCreated)
        {
            await _sweep.Value;
        }

        _engine.Dispose();
    }

    private static bool IsBadSetting(Exception error) => error is OperationCanceledException
        or UnauthorizedAccessException
        or NotSupportedException
        or FormatException
        or ArgumentException
        or InvalidOperationException
        or CryptographicException;

    private static string Explain(Uri address, Exception error) => error.GetBaseException() switch
    {
        _ when address.Scheme == "unix" && !Path.Exists(address.LocalPath) => "does not exist",
        SocketException { SocketErrorCode: SocketError.AccessDenied } => "may not be used by this user",
        OperationCanceledException => "does not answer",
        _ => $"cannot be used: {Engine.Explain(error)}",
    };
}

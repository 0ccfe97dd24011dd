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
    /// <summary>The engine's address. Null searches as the Docker CLI does.</summary>
    public Uri? Address { get; init; }

    /// <summary>Whether <see cref="PullPolicy.FreshOnAgents"/> pulls an image that is present.</summary>
    public bool RefreshImages { get; init; }

    /// <summary>
    /// The folder that records images pulled with credentials, so that other workflows need credentials to use them
    /// too. Null on a user's own machine, where the user may use every image.
    /// </summary>
    public string? PrivateImagesFolder { get; init; }

    public ContainerLimits Limits { get; init; } = new();

    /// <summary>Exited processes that this process cannot check, such as those of an earlier container.</summary>
    public IReadOnlyList<ProcessIdentity> Predecessors { get; init; } = [];

    /// <summary>Whether to create the first workflow's network immediately, in parallel with planning.</summary>
    public bool IsAboutToRun { get; init; }

    /// <summary>Receives warnings about failed clean-ups.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>If false, all files are copied through the engine, as they are for a remote engine.</summary>
    internal bool MayAccessVolumesDirectly { get; init; } = true;

    /// <summary>The backend's containers, networks and volumes may be swept once this process has exited.</summary>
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

    /// <summary>Returns the backend, or why the engine is unavailable.</summary>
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
                // Start the network before the version call, which is slow because the engine runs several programs.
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

    /// <summary>Starts removing what killed runs left behind. Disposing the backend waits for the sweep.</summary>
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

using System.Collections.Concurrent;
using System.Net;
using Docker.DotNet.Models;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Logs;
using Mynah.Runner.Registries;

namespace Mynah.Runner.Backends.Docker;

/// <summary>What a container inherits from its image.</summary>
internal sealed record Image(string Id, DockerOCIImageConfig Config)
{
    public string? Variable(string name) =>
        Config.Env?
            .Where(entry => entry.StartsWith(name + "=", StringComparison.Ordinal))
            .Select(entry => entry[(name.Length + 1)..])
            .LastOrDefault();

    public string Directory => Config.WorkingDir is [_, ..] directory ? directory : "/";
}

/// <summary>Finds and pulls one workflow's images, with that workflow's credentials.</summary>
internal sealed class Images(Engine engine, FindCredential credentials, DockerOptions options)
{
    private const string EmptyImage = "localhost/mynah-empty";

    private readonly ConcurrentDictionary<string, bool> _refreshed = new();

    /// <summary>Null if the engine does not have it.</summary>
    public async Task<Image?> FindAsync(string name, CancellationToken cancel)
    {
        // The name goes into the path of a request.
        Parse(name);
        try
        {
            var facts = await engine.CallAsync(
                $"inspect the image {name}",
                docker => docker.Images.InspectImageAsync(name, cancel),
                cancel);
            return new Image(facts.ID, facts.Config ?? new DockerOCIImageConfig());
        }
        catch (StepException error) when (Engine.StatusOf(error) == HttpStatusCode.NotFound)
        {
            return null;
        }
    }

    public async Task<Image> EnsureAsync(Container container, StepLog log, CancellationToken cancel)
    {
        var present = await FindAsync(container.Image, cancel);
        var refresh = container.Pull == PullPolicy.FreshOnAgents
            && options.RefreshImages
            && !_refreshed.ContainsKey(container.Image);
        if (present is not null && container.Pull != PullPolicy.Always && !refresh)
        {
            return present;
        }

        try
        {
            await PullAsync(container.Image, log, cancel);
        }
        catch (StepException error) when (present is not null && PullFailures.IsUnreachable(error.Message))
        {
            log.Note($"warning: {error.Message}; using the image that is present");
        }

        // Only now: after a refusal, the next container must not get the present image without asking.
        _refreshed[container.Image] = true;
        return await FindAsync(container.Image, cancel)
            ?? throw new StepException(Fault.System, $"the image {container.Image} was pulled, and is gone again");
    }

    /// <summary>An image without files, for containers that are never started. It needs no registry.</summary>
    public async Task<Image> EmptyAsync(CancellationToken cancel)
    {
        if (await FindAsync(EmptyImage, cancel) is { } present)
        {
            return present;
        }

        var import = new ImagesCreateParameters { FromSrc = "-", Repo = EmptyImage };
        var progress = new PullProgress(EmptyImage, _ => { });
        await engine.FinishAsync("create an empty image", (docker, patience) =>
            docker.Images.CreateImageAsync(import, new MemoryStream(new byte[1024]), null, progress, patience));
        return await FindAsync(EmptyImage, cancel)
            ?? throw new StepException(Fault.System, $"cannot create an empty image: {progress.Error}");
    }

    private async Task PullAsync(string image, StepLog log, CancellationToken cancel)
    {
        var name = Parse(image);
        var credential = await credentials(name.Registry, cancel);
        var wanted = new ImagesCreateParameters
        {
            FromImage = $"{name.Registry}/{name.Path}",
            Tag = name.Digest ?? name.Tag ?? "latest",
        };

        log.Note($"Pulling {image}");
        var progress = new PullProgress(image, log.Progress);
        try
        {
            await engine.CallAsync(
                $"pull {image}",
                docker => docker.Images.CreateImageAsync(
                    wanted,
                    Authorize(name.Registry, credential),
                    progress,
                    cancel),
                cancel);
            if (progress.Error is { } error)
            {
                throw new StepException(Fault.System, $"cannot pull {image}: {error}");
            }
        }
        catch (StepException error)
        {
            var hint = credential is null && PullFailures.IsDenied(error.Message)
                ? $" (no credentials for {name.Registry} were found)"
                : "";
            throw new StepException(PullFailures.FaultOf(error.Message), error.Message + hint, error);
        }
        finally
        {
            log.Progress(null);
        }

        log.Note(progress.Summary);
    }

    private static AuthConfig? Authorize(string registry, RegistryCredential? credential) => credential switch
    {
        null => null,
        { Username: null } => new() { ServerAddress = registry, IdentityToken = credential.Secret.Reveal() },
        _ => new() { ServerAddress = registry, Username = credential.Username, Password = credential.Secret.Reveal() },
    };

    private static ImageName Parse(string image) => ImageName.Parse(image).IsGood(out var name, out var problem)
        ? name
        : throw new StepException(Fault.Step, $"\"{image}\" is not the name of an image: {problem.Message}");
}

using System.Collections.Concurrent;
using System.Net;
using Docker.DotNet.Models;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Logs;
using Mynah.Runner.Registries;

namespace Mynah.Runner.Backends.Docker;

/// <summary>Finds and pulls one workflow's images, with that workflow's credentials.</summary>
internal sealed class Images(Engine engine, FindCredential credentials, DockerOptions options)
{
    private const string EmptyImage = "localhost/mynah-empty";

    private readonly ConcurrentDictionary<string, bool> _refreshed = new();

    // The ids of the private images that this workflow's credentials are good for.
    private readonly ConcurrentDictionary<string, bool> _admitted = new();
    private readonly PrivateImages? _private = options.PrivateImagesFolder is { } folder ? new(folder) : null;

    /// <summary>Null if the engine does not have it, or if this workflow may not use it without asking.</summary>
    public async Task<Image?> FindAsync(string name, CancellationToken cancel) =>
        await InspectAsync(name, cancel) is { } image && await MayUseAsync(image, Parse(name), cancel) ? image : null;

    public async Task<Image> EnsureAsync(Container container, StepLog log, CancellationToken cancel)
    {
        var name = Parse(container.Image);
        var present = await InspectAsync(container.Image, cancel);
        if (present is not null && !await MayUseAsync(present, name, cancel))
        {
            return await ProveAsync(container.Image, present, log, cancel);
        }

        var refresh = container.Pull == PullPolicy.FreshOnAgents
            && options.RefreshImages
            && !_refreshed.ContainsKey(container.Image);
        if (present is not null && container.Pull != PullPolicy.Always && !refresh)
        {
            return present;
        }

        try
        {
            return await PullAsync(container.Image, log, cancel);
        }
        catch (StepException error) when (present is not null && PullFailures.IsUnreachable(error.Message))
        {
            log.Note($"warning: {error.Message}; using the image that is present");
            _refreshed[container.Image] = true;
            return present;
        }
    }

    /// <summary>An image without files, for containers that are never started. It needs no registry.</summary>
    public async Task<Image> EmptyAsync(CancellationToken cancel)
    {
        if (await InspectAsync(EmptyImage, cancel) is { } present)
        {
            return present;
        }

        var import = new ImagesCreateParameters { FromSrc = "-", Repo = EmptyImage };
        var progress = new PullProgress(EmptyImage, _ => { });
        await engine.FinishAsync("create an empty image", (docker, patience) =>
            docker.Images.CreateImageAsync(import, new MemoryStream(new byte[1024]), null, progress, patience));
        return await InspectAsync(EmptyImage, cancel)
            ?? throw new StepException(Fault.System, $"cannot create an empty image: {progress.Error}");
    }

    private async Task<Image?> InspectAsync(string name, CancellationToken cancel)
    {
        // The name goes into the path of a request.
        Parse(name);
        try
        {
            var facts = await engine.CallAsync(
                $"inspect the image {name}",
                docker => docker.Images.InspectImageAsync(name, cancel),
                cancel);
            return new Image(facts.ID, facts.Config ?? new DockerOCIImageConfig())
            {
                Origins = RepositoriesOf(facts.RepoDigests ?? []),
                Repositories = RepositoriesOf([.. facts.RepoDigests ?? [], .. facts.RepoTags ?? []]),
            };
        }
        catch (StepException error) when (Engine.StatusOf(error) == HttpStatusCode.NotFound)
        {
            return null;
        }
    }

    private async Task<bool> MayUseAsync(Image image, ImageName name, CancellationToken cancel)
    {
        if (_private is null || _admitted.ContainsKey(image.Id) || !_private.Guards(image))
        {
            return true;
        }

        var isAdmitted = _private.Admits(image, name.Registry, await credentials(name.Registry, cancel));
        if (isAdmitted)
        {
            _admitted[image.Id] = true;
        }

        return isAdmitted;
    }

    /// <summary>Only its registry can say that this workflow may have it, so nothing falls back to it.</summary>
    private async Task<Image> ProveAsync(string image, Image present, StepLog log, CancellationToken cancel)
    {
        if (!present.Repositories.Contains(RepositoryOf(Parse(image))))
        {
            throw new StepException(
                Fault.Step,
                $"{image} is a private image; name it with its registry and repository, which need credentials");
        }

        log.Note($"{image} is here, but was pulled with credentials that this workflow does not have");
        return await PullAsync(image, log, cancel);
    }

    private async Task<Image> PullAsync(string image, StepLog log, CancellationToken cancel)
    {
        var name = Parse(image);
        var credential = await credentials(name.Registry, cancel);
        var pull = credential is null ? null : _private?.Begin(RepositoryOf(name), await ListAsync(cancel));
        log.Note($"Pulling {image}");
        var progress = new PullProgress(image, log.Progress);
        try
        {
            await DownloadAsync(image, credential, progress, cancel);
        }
        catch (StepException error)
        {
            // After any other failure, and after a cancellation, the engine may still have got the image.
            var fault = PullFailures.FaultOf(error.Message);
            if (pull is not null && (fault == Fault.Step || PullFailures.IsUnreachable(error.Message)))
            {
                PrivateImages.End(pull);
            }

            var hint = credential is null && PullFailures.IsDenied(error.Message)
                ? $" (no credentials for {name.Registry} were found)"
                : "";
            throw new StepException(fault, error.Message + hint, error);
        }
        finally
        {
            log.Progress(null);
        }

        log.Note(progress.Summary);
        var pulled = await InspectAsync(image, cancel)
            ?? throw new StepException(Fault.System, $"the image {image} was pulled, and is gone again");
        await RecordAsync(image, pulled, credential, cancel);
        if (pull is not null)
        {
            PrivateImages.End(pull);
        }

        // Only now: after a refusal, the next container must not get the present image without asking.
        _refreshed[image] = true;
        return pulled;
    }

    private async Task RecordAsync(string image, Image pulled, RegistryCredential? credential, CancellationToken cancel)
    {
        var host = Parse(image).Registry;
        if (_private is null || !_private.Guards(pulled) || _private.Admits(pulled, host, credential))
        {
            return;
        }

        _private.Admit(pulled, host, credential);

        // Credentials often serve only to lift a rate limit, and a public image must stay usable without a registry.
        if (credential is not null && await IsPublicAsync(image, pulled, cancel))
        {
            _private.Admit(pulled, host, credential: null);
        }
    }

    /// <summary>The engine has the layers, so this asks the registry for little more than its consent.</summary>
    private async Task<bool> IsPublicAsync(string image, Image pulled, CancellationToken cancel)
    {
        try
        {
            await DownloadAsync(image, credential: null, new PullProgress(image, _ => { }), cancel);
            return (await InspectAsync(image, cancel))?.Id == pulled.Id;
        }
        catch (StepException)
        {
            return false;
        }
    }

    private async Task DownloadAsync(
        string image,
        RegistryCredential? credential,
        PullProgress progress,
        CancellationToken cancel)
    {
        var name = Parse(image);
        var wanted = new ImagesCreateParameters
        {
            FromImage = RepositoryOf(name),
            Tag = name.Digest ?? name.Tag ?? "latest",
        };
        await engine.CallAsync(
            $"pull {image}",
            docker => docker.Images.CreateImageAsync(wanted, Authorize(name.Registry, credential), progress, cancel),
            cancel);
        if (progress.Error is { } error)
        {
            throw new StepException(Fault.System, $"cannot pull {image}: {error}");
        }
    }

    private async Task<IEnumerable<string>> ListAsync(CancellationToken cancel)
    {
        var all = await engine.CallAsync(
            "list the images",
            docker => docker.Images.ListImagesAsync(new ImagesListParameters(), cancel),
            cancel);
        return all.Select(image => image.ID);
    }

    private static string RepositoryOf(ImageName name) => $"{name.Registry}/{name.Path}";

    private static List<string> RepositoriesOf(IEnumerable<string> names) =>
        [.. names.Select(ImageName.Parse).Where(name => name.Problem is null).Select(name => RepositoryOf(name.Value))];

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

using System.Collections.Concurrent;
using System.Net;
using Docker.DotNet.Models;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends.Preparation;
using Mynah.Runner.Registries;
using static Mynah.Runner.Backends.Docker.RegistryCalls;

namespace Mynah.Runner.Backends.Docker;

/// <summary>Finds and pulls one workflow's images, with that workflow's credentials.</summary>
internal sealed class Images(Engine engine, FindCredential credentials, DockerOptions options)
{
    private const string EmptyImage = "localhost/mynah-empty";

    // These registries serve only uploaded content. Any other registry could claim an image by knowing its digest.
    private static readonly string[] PublicRegistries =
        [ImageName.DockerHub, "ghcr.io", "quay.io", "gcr.io", "registry.k8s.io", "mcr.microsoft.com", "public.ecr.aws"];

    private readonly ConcurrentDictionary<string, bool> _refreshed = new();

    // The ids of private images that this workflow's credentials have been verified for.
    private readonly ConcurrentDictionary<string, bool> _authorized = new();

    private readonly PrivateImages? _private = options.PrivateImagesFolder is { } folder ? new(folder) : null;

    /// <summary>Returns null if the image is absent, or if this workflow's access to the image is unverified.</summary>
    public async Task<Image?> FindAsync(string name, CancellationToken cancel) =>
        await InspectAsync(name, cancel) is { } image && await MayUseAsync(image, Parse(name), cancel) ? image : null;

    public async Task<Image> EnsureAsync(Container container, PullLog log, CancellationToken cancel)
    {
        var name = Parse(container.Image);
        var present = await InspectAsync(container.Image, cancel);
        if (present is not null && !await MayUseAsync(present, name, cancel))
        {
            return await PullToVerifyAccessAsync(container.Image, present, log, cancel);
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
        catch (StepException error) when (present is not null && PullFailures.IsUnavailable(error.Message))
        {
            log.Note($"warning: {error.Message}; using the image that is present");
            _refreshed[container.Image] = true;
            return present;
        }
    }

    /// <summary>Returns an empty image for containers that are never started. Needs no registry.</summary>
    public async Task<Image> EmptyAsync(CancellationToken cancel)
    {
        if (await InspectAsync(EmptyImage, cancel) is { } present)
        {
            return present;
        }

        var import = new ImagesCreateParameters { FromSrc = "-", Repo = EmptyImage };
        var progress = new PullProgress(EmptyImage, _ => { });
        await engine.CallToCompletionAsync("create an empty image", (docker, timeout) =>
            docker.Images.CreateImageAsync(import, new MemoryStream(new byte[1024]), null, progress, timeout));
        return await InspectAsync(EmptyImage, cancel)
            ?? throw new StepException(Fault.System, $"cannot create an empty image: {progress.Error}");
    }

    private async Task<Image?> InspectAsync(string name, CancellationToken cancel)
    {
        // Validate the name, because it becomes part of a request's path.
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
        if (_private is null || _authorized.ContainsKey(image.Id) || !_private.IsRestricted(image))
        {
            return true;
        }

        var isAuthorized = _private.IsAuthorized(image, name.Registry, await credentials(name.Registry, cancel));
        if (isAuthorized)
        {
            _authorized[image.Id] = true;
        }

        return isAuthorized;
    }

    /// <summary>Pulls a private image to prove access, and never falls back to the local copy.</summary>
    private async Task<Image> PullToVerifyAccessAsync(
        string image,
        Image present,
        PullLog log,
        CancellationToken cancel)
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

    private async Task<Image> PullAsync(string image, PullLog log, CancellationToken cancel)
    {
        var name = Parse(image);
        var credential = await credentials(name.Registry, cancel);
        var pull = credential is null ? null : _private?.Begin(RepositoryOf(name), await ListAsync(cancel));
        log.Note($"Pulling {image}");
        var progress = new PullProgress(image, log.Progress) { ReportsUnpacking = !engine.IsPodman };
        try
        {
            await new RegistryCalls(engine, image, credential).PullAsync(progress, cancel);
        }
        catch (StepException error) when (error.Fault == Fault.Step || PullFailures.IsUnavailable(error.Message))
        {
            // The pull certainly failed. After other errors or a cancellation, the engine may still have the image.
            PrivateImages.End(pull);
            throw;
        }
        finally
        {
            log.Progress(null);
        }

        var pulled = await InspectAsync(image, cancel)
            ?? throw new StepException(Fault.System, $"the image {image} was pulled, and is gone again");
        var origin = _private?.RecordOrigin(pulled);
        PrivateImages.End(pull);
        if (origin is not null && !_private!.IsAuthorized(pulled, name.Registry, credential))
        {
            await AuthorizeAsync(image, pulled, origin, credential, cancel);
        }

        // Set this last: after a denied pull, the next container must not get the local image unchecked.
        _refreshed[image] = true;
        log.Note(progress.Summary);
        return pulled;
    }

    /// <summary>Verifies access with the registry. A pull proves nothing, as the engine skips local layers.</summary>
    private async Task AuthorizeAsync(
        string image,
        Image pulled,
        string origin,
        RegistryCredential? credential,
        CancellationToken cancel)
    {
        var name = Parse(image);
        if (name.Registry != origin && !PublicRegistries.Contains(name.Registry))
        {
            throw new StepException(
                Fault.Step,
                $"{image} is a private image that this machine has from another registry; use it from there");
        }

        if (name.Digest is not null)
        {
            await new RegistryCalls(engine, image, credential).CheckAccessAsync(cancel);
        }

        _private!.Authorize(pulled, name.Registry, credential);

        // Credentials often only lift a rate limit. A public image must stay usable when the registry is down.
        if (credential is not null && await IsPublicAsync(image, cancel))
        {
            _private.Authorize(pulled, name.Registry, credential: null);
        }
    }

    private async Task<bool> IsPublicAsync(string image, CancellationToken cancel)
    {
        try
        {
            await new RegistryCalls(engine, image, credential: null).CheckAccessAsync(cancel);
            return true;
        }
        catch (StepException)
        {
            return false;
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

    private static List<string> RepositoriesOf(IEnumerable<string> names) =>
        [.. names.Select(ImageName.Parse).Where(name => name.Problem is null).Select(name => RepositoryOf(name.Value))];

    private static ImageName Parse(string image) => ImageName.Parse(image).IsGood(out var name, out var problem)
        ? name
        : throw new StepException(Fault.Step, $"\"{image}\" is not the name of an image: {problem.Message}");
}

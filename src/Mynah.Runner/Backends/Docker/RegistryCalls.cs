using System.Text;
using System.Text.Json.Nodes;
using Docker.DotNet.Models;
using Mynah.Pipelines.Images;
using Mynah.Runner.Registries;

namespace Mynah.Runner.Backends.Docker;

/// <summary>Calls an image's registry through the engine, with one credential or anonymously.</summary>
internal sealed class RegistryCalls(Engine engine, string image, RegistryCredential? credential)
{
    private readonly ImageName _name = ImageName.Parse(image).Value;

    public static string RepositoryOf(ImageName name) => $"{name.Registry}/{name.Path}";

    public Task PullAsync(PullProgress progress, CancellationToken cancel) => WrapErrorsAsync(async () =>
    {
        var wanted = new ImagesCreateParameters
        {
            FromImage = RepositoryOf(_name),
            Tag = _name.Digest ?? _name.Tag ?? "latest",
        };
        await engine.CallAsync(
            $"pull {image}",
            docker => docker.Images.CreateImageAsync(wanted, Authorize(), progress, cancel),
            cancel);
        if (progress.Error is { } error)
        {
            throw new StepException(Fault.System, $"cannot pull {image}: {error}");
        }
    });

    /// <summary>
    /// Throws unless the registry serves the image's manifest. A pull does not prove access, because Docker serves a
    /// pull by digest from its cache.
    /// </summary>
    public Task CheckAccessAsync(CancellationToken cancel)
    {
        // Podman has no distribution endpoint, but also no such cache.
        if (engine.IsPodman)
        {
            return PullAsync(new PullProgress(image, _ => { }), cancel);
        }

        return WrapErrorsAsync(async () =>
        {
            // The library's method takes no credentials, so a separate client sends them as a header.
            using var client = engine.Address.Connect(Encode(Authorize()));
            var version = _name.Digest is { } digest ? $"@{digest}" : $":{_name.Tag ?? "latest"}";
            var reference = RepositoryOf(_name) + version;
            await engine.CallAsync($"pull {image}", _ => client.Distribution.InspectAsync(reference, cancel), cancel);
        });
    }

    private async Task WrapErrorsAsync(Func<Task> call)
    {
        try
        {
            await call();
        }
        catch (StepException error)
        {
            var hint = credential is null && PullFailures.IsDenied(error.Message)
                ? $" (no credentials for {_name.Registry} were found)"
                : "";
            throw new StepException(PullFailures.FaultOf(error.Message), error.Message + hint, error);
        }
    }

    private AuthConfig? Authorize() => credential switch
    {
        null => null,
        { Username: null } => new() { ServerAddress = _name.Registry, IdentityToken = credential.Secret.Reveal() },
        { Username: var user } =>
            new() { ServerAddress = _name.Registry, Username = user, Password = credential.Secret.Reveal() },
    };

    private static string Encode(AuthConfig? login)
    {
        var json = new JsonObject
        {
            ["serveraddress"] = login?.ServerAddress,
            ["username"] = login?.Username,
            ["password"] = login?.Password,
            ["identitytoken"] = login?.IdentityToken,
        };

        // URL-safe base64, with padding.
        return Convert.ToBase64String(Encoding.UTF8.GetBytes(json.ToJsonString())).Replace('+', '-').Replace('/', '_');
    }
}

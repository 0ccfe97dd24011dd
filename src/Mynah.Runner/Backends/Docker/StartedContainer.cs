namespace Mynah.Runner.Backends.Docker;

/// <summary>A running container and its attached streams.</summary>
internal sealed record StartedContainer(DockerContainer Container, Image Image, Attachment Attachment)
{
    /// <summary>The idle container whose network namespace this container reuses, or null.</summary>
    public StartedContainer? NetworkHolder { get; init; }

    public async Task<bool> IsRunningAsync(CancellationToken cancel)
    {
        var holder = NetworkHolder?.IsRunningAsync(cancel) ?? Task.FromResult(true);
        return await Task.WhenAll(holder, Container.IsRunningAsync(cancel)) is [true, true];
    }

    /// <summary>Closes the streams, and leaves the container's removal to <see cref="WorkflowResources"/>.</summary>
    public void Detach()
    {
        Attachment.Dispose();
        NetworkHolder?.Detach();
    }

    public void Discard()
    {
        Attachment.Dispose();
        _ = Container.RemoveAsync();
        NetworkHolder?.Discard();
    }
}

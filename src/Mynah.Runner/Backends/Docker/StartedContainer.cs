namespace Mynah.Runner.Backends.Docker;

/// <summary>A container that runs, and the runner's hold on its streams.</summary>
internal sealed record StartedContainer(DockerContainer Container, Image Image, Attachment Attachment)
{
    /// <summary>The idle container whose network namespace this one took over, if it did.</summary>
    public StartedContainer? NetworkHolder { get; init; }

    public async Task<bool> IsRunningAsync(CancellationToken cancel)
    {
        var holder = NetworkHolder?.IsRunningAsync(cancel) ?? Task.FromResult(true);
        return await Task.WhenAll(holder, Container.IsRunningAsync(cancel)) is [true, true];
    }

    /// <summary>Leaves its removal to <see cref="Resources"/>.</summary>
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

using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Agola;

/// <summary>A task's containers. The steps run in <paramref name="Main"/>.</summary>
internal sealed record Pod(PodContainer Main, IReadOnlyList<PodContainer> Services, string? Architecture)
{
    public bool IsPrivileged => Services.Prepend(Main).Any(member => member.Container.Privileged);
}

/// <param name="Source">Where the container is declared.</param>
/// <param name="Container">The settings for the container's own process.</param>
/// <param name="Environment">The container's variables, which other containers do not share.</param>
internal sealed record PodContainer(
    SourceSpan Source,
    Container Container,
    IReadOnlyDictionary<string, Value> Environment)
{
    /// <summary>The default user for steps, if the task names none.</summary>
    public string? User { get; init; }

    /// <summary>The default folder for steps, if the task names none.</summary>
    public string? Directory { get; init; }
}

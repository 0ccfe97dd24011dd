using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Agola;

/// <summary>A task's containers. Its steps run in <paramref name="Main"/>.</summary>
internal sealed record Pod(PodContainer Main, IReadOnlyList<PodContainer> Services, string? Architecture)
{
    public bool IsPrivileged => Services.Prepend(Main).Any(member => member.Container.Privileged);
}

/// <param name="Source">Where it is declared.</param>
/// <param name="Container">As its own program sees it.</param>
/// <param name="Environment">Its own; containers share none.</param>
internal sealed record PodContainer(
    SourceSpan Source,
    Container Container,
    IReadOnlyDictionary<string, Value> Environment)
{
    /// <summary>For steps whose task names none.</summary>
    public string? User { get; init; }

    /// <summary>For steps whose task names none.</summary>
    public string? Directory { get; init; }
}

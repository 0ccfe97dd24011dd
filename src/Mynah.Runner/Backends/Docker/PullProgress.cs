using Docker.DotNet.Models;
using Mynah.Runner.Files;

namespace Mynah.Runner.Backends.Docker;

/// <summary>Summarizes the engine's per-layer messages as one progress line.</summary>
internal sealed class PullProgress(string image, Action<string> show) : IProgress<JSONMessage>
{
    private readonly Dictionary<string, (long Done, long Size, bool IsComplete)> _layers = [];

    /// <summary>Whether the engine reports that a layer is unpacked. Podman reports only its download.</summary>
    public bool ReportsUnpacking { get; init; } = true;

    /// <summary>The pull's error. A pull that fails midway still has a successful HTTP status.</summary>
    public string? Error { get; private set; }

    public string Summary => _layers.Values.Sum(layer => layer.Size) is > 0 and var size
        ? $"Pulled {image}: {Sizes.Show(size)}"
        : $"Pulled {image}";

    public void Report(JSONMessage value)
    {
        Error ??= value.Error?.Message;
        if (value.ID is not { } id)
        {
            return;
        }

        var known = _layers.GetValueOrDefault(id);
        switch (value.Status)
        {
            case "Pulling fs layer" or "Waiting":
                _layers[id] = known;
                break;
            case "Downloading":
                _layers[id] = (value.Progress?.Current ?? 0, value.Progress?.Total ?? 0, false);
                break;
            case "Download complete" or "Pull complete" or "Already exists":
                _layers[id] = (known.Size, known.Size, value.Status != "Download complete" || !ReportsUnpacking);
                break;
            default:
                return;
        }

        var layers = _layers.Values;
        show($"pulling {image}: {layers.Count(layer => layer.IsComplete)} of {layers.Count} layers, "
            + $"{Sizes.Show(layers.Sum(layer => layer.Done))} of {Sizes.Show(layers.Sum(layer => layer.Size))}");
    }
}

using Mynah.Runner.Files;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Runner.Artifacts;

/// <summary>Detects paths that two workflows both deliver. The later workflow's file wins.</summary>
public sealed class ArtifactOverlaps
{
    private const int MaxWarnings = 10;

    private readonly Dictionary<string, ArtifactSource> _owners = [];
    private readonly OrderedDictionary<(string Earlier, string Later), List<string>> _paths = [];

    /// <summary>One warning for each pair of workflows.</summary>
    public IEnumerable<string> Warnings => _paths.Take(MaxWarnings).Select(overlap =>
    {
        var (earlier, later) = (Quote(overlap.Key.Earlier), Quote(overlap.Key.Later));
        var others = overlap.Value.Count > 1 ? $" and {overlap.Value.Count - 1} more" : "";
        return $"both {earlier} and {later} deliver the artifact {Sanitize(overlap.Value[0])}{others}; {later} wins";
    });

    /// <summary>Records an entry. Adding the same source's entry again has no effect.</summary>
    internal void Add(ArtifactSource source, FileEntry entry)
    {
        if (entry.Kind == FileKind.Directory)
        {
            return;
        }

        // A deployment is meant to overwrite the deployed pipeline's files, so that gets no warning.
        if (_owners.TryGetValue(entry.Path, out var owner)
            && owner.Pipeline == source.Pipeline
            && owner.Workflow != source.Workflow)
        {
            _paths.TryAdd((owner.WorkflowName, source.WorkflowName), []);
            _paths[(owner.WorkflowName, source.WorkflowName)].Add(entry.Path);
        }

        _owners[entry.Path] = source;
    }
}

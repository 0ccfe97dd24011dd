using System.Diagnostics;
using Mynah.Pipelines.Caches;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Patterns;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Agola;

/// <summary>
/// Reads the steps that move files. An invalid key or pattern is only a warning, because Agola detects it only when the
/// step runs. A config with such a mistake in a task that never runs works on Agola.
/// </summary>
internal sealed class TransferReader(FieldReader fields, Trigger trigger)
{
    private const string FailsLater = "the step fails if it runs";

    private static readonly string[] ContentKeys = ["source_dir", "dest_dir", "paths"];

    private DiagnosticBag Diagnostics => fields.Diagnostics;

    public StepAction Read(string type, YamlMapping step) => type switch
    {
        "clone" => ReadClone(step),
        "save_to_workspace" => new SaveArtifacts(ReadContents(step, ContentKeys).ConvertAll(ReadWorkspaceFiles)),
        "restore_workspace" => new RestoreArtifacts(Destination(step)),
        "save_cache" => ReadSaveCache(step),
        "restore_cache" => ReadRestoreCache(step),
        _ => throw new UnreachableException(type),
    };

    private Clone ReadClone(YamlMapping step)
    {
        var depth = fields.Nodes.WholeNumber(step["depth"], min: 1);
        var submodules = fields.Flag(step["recurse_submodules"]);
        return new Clone
        {
            Depth = depth,

            // Fetch tags as "git clone" does, because scripts that call "git describe" rely on them.
            Tags = depth is null,
            Submodules = submodules,
            SubmoduleHistory = submodules && depth is null,
            NeedsEmptyDirectory = true,
        }.WithForgeMerge(trigger);
    }

    private SaveCache ReadSaveCache(YamlMapping step)
    {
        // Agola's documentation puts the key among a content's fields.
        var contents = ReadContents(step, ["key", .. ContentKeys]);
        var owner = fields.Text(step["key"]) is null && contents is [var first, ..] && first["key"] is not null
            ? first
            : step;
        var key = fields.Scalar(fields.Required(owner, "key", "the save_cache step has no key"));
        var sets = contents.Select(ReadFiles).Select(set => set.Patterns is [] ? set with { Patterns = ["**"] } : set);
        return new(key is null ? "" : CheckedKey(key), [.. sets]);
    }

    private RestoreCache ReadRestoreCache(YamlMapping step) => new(
        fields.Scalars(fields.Required(step, "keys", "the restore_cache step has no keys"))
            .ConvertAll(key => new CacheLookup(CheckedKey(key), IsPrefix: true)),
        [new FileTarget(Destination(step))]);

    private string Destination(YamlMapping step) => fields.Folder(step["dest_dir"]) ?? ".";

    private List<YamlMapping> ReadContents(YamlMapping step, string[] keys) =>
    [
        .. fields.Nodes.List(step["contents"])
            .Select(node => fields.Object(node, "an item of \"contents\"", keys))
            .OfType<YamlMapping>(),
    ];

    private FileSet ReadWorkspaceFiles(YamlMapping content)
    {
        if (content["paths"]?.Value is null or YamlSequence { Items: [] })
        {
            Diagnostics.Warning(content.Span, "without \"paths\" nothing is saved", "for all, add paths: ['**']");
        }

        return ReadFiles(content);
    }

    private FileSet ReadFiles(YamlMapping content) => new(
        fields.Folder(content["source_dir"]) ?? ".",
        fields.Scalars(content["paths"]).ConvertAll(CheckedPattern),
        fields.Scalar(content["dest_dir"]) is { } place ? PlaceInArchive(place) : "");

    private string PlaceInArchive(YamlScalar place)
    {
        var normalized = Paths.Normalize(place.Text);
        if (normalized is null)
        {
            Diagnostics.Error(place.Span, $"\"dest_dir\" {Quote(place.Text)} leads out of the archive");
        }

        return normalized ?? "";
    }

    private string CheckedPattern(YamlScalar pattern)
    {
        if (Glob.Parse(pattern.Text).Problem is { } problem)
        {
            Diagnostics.Warning(pattern.Span, $"bad pattern {Quote(pattern.Text)}: {problem.Message}", FailsLater);
        }
        else if (pattern.Text is ['/', ..] or ['.', '/', ..])
        {
            Diagnostics.Warning(
                pattern.Span,
                $"{Quote(pattern.Text)} matches nothing",
                "paths start from source_dir, with no \"/\" or \"./\" in front");
        }

        return pattern.Text;
    }

    private string CheckedKey(YamlScalar key)
    {
        if (KeyTemplate.Parse(key.Text).Problem is { } problem)
        {
            Diagnostics.Warning(key.Span, $"bad cache key {Quote(key.Text)}: {problem.Message}", FailsLater);
        }

        return key.Text;
    }
}

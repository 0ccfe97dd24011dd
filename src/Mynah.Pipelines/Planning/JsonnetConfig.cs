using System.Text;
using Mynah.Jsonnet;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Planning;

/// <summary>Evaluates a Jsonnet config. It can import the project's files and nothing else.</summary>
internal sealed class JsonnetConfig
{
    private readonly IProjectFiles _files;
    private readonly Dictionary<string, JsonnetFile> _imported = [];
    private long _importedBytes;

    private JsonnetConfig(IProjectFiles files) => _files = files;

    /// <summary>
    /// Returns the generated tree, whose nodes all point at the file's start, or null after an error.
    /// </summary>
    /// <param name="file">The config.</param>
    /// <param name="files">The files that the config may import.</param>
    /// <param name="options">The arguments and the budget.</param>
    /// <param name="diagnostics">Receives the errors, and the traces as warnings.</param>
    public static YamlNode? Evaluate(
        TextFile file,
        IProjectFiles files,
        JsonnetOptions options,
        DiagnosticBag diagnostics)
    {
        var config = new JsonnetConfig(files);
        var start = SourceSpan.StartOf(file.Path);
        var result = JsonnetEvaluator.Evaluate(
            new JsonnetFile(file.Path, Encoding.UTF8.GetBytes(file.Text)),
            options with { Import = config.Import, Trace = line => diagnostics.Warning(start, Shortened(line)) });
        if (result.Error is not { } error)
        {
            return JsonTree.Parse(result.Json!, start, diagnostics);
        }

        // The innermost frame may be in the standard library or an argument, which the user cannot open.
        var place = error.Stack.FirstOrDefault(
            frame => frame.File == file.Path || config._imported.ContainsKey(frame.File));
        if (place is not null && config._imported.TryGetValue(place.File, out var library))
        {
            diagnostics.AddSource(new TextFile(library.Path, Encoding.UTF8.GetString(library.Content.Span)));
        }

        diagnostics.Error(
            place is null ? start : new SourceSpan(place.File, place.Line, place.Column),
            Shortened(error.Message),
            error.Stack is [_] && place is not null ? null : string.Join('\n', error.Stack.Select(Describe)));
        return null;
    }

    private static string Shortened(string message)
    {
        const int Longest = 2000;
        return message.Length <= Longest ? message : message[..Longest] + "...";
    }

    private static string Describe(JsonnetFrame frame) =>
        $"at {frame.File}:{frame.Line}:{frame.Column}{(frame.Context is null ? "" : " in " + frame.Context)}";

    private ImportResult Import(string importer, string written)
    {
        var folder = importer[..(importer.LastIndexOf('/') + 1)];
        if (written.StartsWith('/') || Paths.Normalize(folder + written) is not { } path)
        {
            return ImportResult.Refused("it is outside the repository");
        }

        if (!_imported.TryGetValue(path, out var file))
        {
            if (!_files.Read(path, Limits.MaxFileBytes).IsGood(out var bytes, out var problem))
            {
                return ImportResult.Refused(problem.Message);
            }

            _importedBytes += bytes.Length;
            if (_imported.Count == Limits.MaxFiles || _importedBytes > Limits.MaxImportedBytes)
            {
                return ImportResult.Refused(
                    $"imports are over the limit of {Limits.MaxFiles} files or {Limits.MaxImportedBytes:N0} bytes");
            }

            // Decode imported code like the config, or a text block saved on Windows would put CRs into a script.
            if (Path.GetExtension(path) is ".jsonnet" or ".libsonnet")
            {
                var decoding = new DiagnosticBag();
                if (TextDecoder.Decode(path, bytes, decoding) is not { } code)
                {
                    var error = decoding.ToList()[0];
                    return ImportResult.Refused($"{error.Span}: {error.Message}; {error.Hint}");
                }

                bytes = Encoding.UTF8.GetBytes(code.Text);
            }

            _imported[path] = file = new JsonnetFile(path, bytes);
        }

        return ImportResult.Found(file);
    }
}

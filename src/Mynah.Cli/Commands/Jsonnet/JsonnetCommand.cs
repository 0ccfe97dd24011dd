using System.CommandLine;
using Mynah.Cli.Projects;
using Mynah.Cli.Terminals;
using Mynah.Jsonnet;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Cli.Commands;

internal sealed class JsonnetCommand : Command
{
    private const int MaxFileBytes = 16 << 20;

    private readonly Option<string[]> _extStr =
        Commands.Options.List("--ext-str", "K=V", "An external variable, as text");

    private readonly Option<string[]> _extCode =
        Commands.Options.List("--ext-code", "K=V", "An external variable, as Jsonnet");

    private readonly Option<string[]> _tlaStr =
        Commands.Options.List("--tla-str", "K=V", "A top-level argument, as text");

    private readonly Option<string[]> _tlaCode =
        Commands.Options.List("--tla-code", "K=V", "A top-level argument, as Jsonnet");

    private readonly Argument<string> _file = new("FILE") { Description = "The Jsonnet file, or - for standard input" };

    public JsonnetCommand()
        : base("jsonnet", "Print the JSON that a Jsonnet file evaluates to")
    {
        Arguments.Add(_file);
        Array.ForEach([_extStr, _extCode, _tlaStr, _tlaCode], Options.Add);
        SetAction(Run);
    }

    private int Run(ParseResult given)
    {
        var path = given.GetRequiredValue(_file);
        if (!InputFile.Read(path == "-" ? "/dev/stdin" : path, MaxFileBytes).IsGood(out var content, out var problem))
        {
            throw new InputException($"cannot read {path}: {problem.Message}");
        }

        var options = new JsonnetOptions
        {
            ExternalVariables = Read(given, _extStr, _extCode),
            TopLevelArguments = Read(given, _tlaStr, _tlaCode),
            Import = Import,
            Trace = line => Messages.WriteStderr(line + "\n"),
        };
        var result = JsonnetEvaluator.Evaluate(new JsonnetFile(path, content), options);
        if (result.Error is { } error)
        {
            var frames = error.Stack
                .Select(frame => $"at {PlaceOf(frame)}{(frame.Context is null ? "" : $" in {frame.Context}")}");
            var diagnostic = Diagnostic.Error(PlaceOf(error.Stack[0]), error.Message, string.Join('\n', frames));
            throw new InputException([diagnostic]);
        }

        Messages.Result(result.Json!);
        return ExitCodes.Success;
    }

    private static SourceSpan PlaceOf(JsonnetFrame frame) => new(frame.File, frame.Line, frame.Column);

    private static List<JsonnetArgument> Read(ParseResult given, Option<string[]> text, Option<string[]> code) =>
    [
        .. given.Pairs(text).Select(pair => new JsonnetArgument(pair.Key, pair.Value, IsCode: false)),
        .. given.Pairs(code).Select(pair => new JsonnetArgument(pair.Key, pair.Value, IsCode: true)),
    ];

    /// <summary>
    /// Resolves an import. Unlike a pipeline config, this file may import anything that the user can read.
    /// </summary>
    private static ImportResult Import(string from, string written)
    {
        if (written.Contains('\0'))
        {
            return ImportResult.Refused("there is no such file");
        }

        var path = Path.GetRelativePath(".", Path.Combine(".", Path.GetDirectoryName(from) ?? "", written));
        return InputFile.ReadRegular(path, MaxFileBytes).IsGood(out var content, out var problem)
            ? ImportResult.Found(new JsonnetFile(path, content))
            : ImportResult.Refused(problem.Message);
    }
}

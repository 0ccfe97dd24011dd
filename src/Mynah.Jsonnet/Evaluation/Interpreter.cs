using System.Text;
using Mynah.Jsonnet.Expressions;
using Mynah.Jsonnet.Library;
using Mynah.Jsonnet.Manifests;
using Mynah.Jsonnet.Syntax;

namespace Mynah.Jsonnet.Evaluation;

/// <summary>One evaluation, from the first file to the JSON or the error.</summary>
internal sealed class Interpreter
{
    // The decoded text, the strings cut from it, and the table of its lines.
    private const int BytesPerSourceByte = 8;

    private readonly JsonnetOptions _options;
    private readonly Meter _meter;
    private readonly Importer _importer;
    private readonly HostFunctions _host;

    public Interpreter(JsonnetOptions options)
    {
        _options = options;
        _meter = new Meter(options.Budget);
        _importer = new Importer(_meter, options.Import, Compile);
        _host = new HostFunctions(FindExternalVariable, options.Trace);
    }

    public JsonnetResult Run(JsonnetFile file)
    {
        try
        {
            return new JsonnetResult(Manifest(file), null);
        }
        catch (JsonnetException exception)
        {
            return Failure(file, exception.Message, exception.Site);
        }
        catch (Exception exception)
        {
            // An exception that escaped this thread, from here or from a host callback, would end the whole process.
            return Failure(file, $"evaluation failed unexpectedly: {exception.Message}", null);
        }
    }

    private string Manifest(JsonnetFile file)
    {
        var program = (Suspended)_importer.Read(file, ImportKind.Code);
        _meter.Enter(program.Site with { IsCall = false });
        var value = program.Force(_meter);
        if (value is FunctionValue function)
        {
            var given = _options.TopLevelArguments.Reverse().DistinctBy(argument => argument.Name).ToList();
            Thunk[] arguments = [.. given.Select(argument => Delay(argument, "top-level-arg"))];
            value = function.Invoke(_meter, function.Bind(_meter, arguments, [.. given.Select(one => one.Name)]));
        }

        return JsonWriter.Write(_meter, value, JsonStyle.Output).Text(_meter);
    }

    private JsonnetResult Failure(JsonnetFile file, string message, Site? site)
    {
        var sites = site is null ? _meter.Sites : _meter.Sites.Prepend(site);
        var start = new Site(new SourceText(file.Path, ""), 0);
        return new JsonnetResult(null, ErrorReport.Describe(message, sites.DefaultIfEmpty(start)));
    }

    private Deferred? FindExternalVariable(string name) =>
        _options.ExternalVariables.LastOrDefault(variable => variable.Name == name) is { } found
            ? Delay(found, "extvar")
            : null;

    private Deferred Delay(JsonnetArgument argument, string origin) => new(_meter, () =>
    {
        // Encoding as UTF-8 also replaces unpaired surrogates, which Jsonnet strings must not contain.
        var file = new JsonnetFile($"<{origin}:{argument.Name}>", Encoding.UTF8.GetBytes(argument.Text));
        return _importer.Read(file, argument.IsCode ? ImportKind.Code : ImportKind.Text).Force(_meter);
    });

    private Suspended Compile(JsonnetFile file)
    {
        var content = file.Content.Span;
        _meter.Allocate(content.Length, BytesPerSourceByte);
        var text = Encoding.UTF8.GetString(content.StartsWith("\uFEFF"u8) ? content[3..] : content);
        var program = Parser.Parse(_meter, new SourceText(file.Path, text));

        var resolver = new Resolver(_meter, _importer);
        resolver.Open([new Binding("std", program.Site, null)]);
        resolver.Visit(program);
        return new Suspended(program, new Scope(null, [StandardLibrary.For(_meter, file.Path, _host)]));
    }
}

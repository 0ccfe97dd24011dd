using System.Text;

namespace Mynah.Jsonnet.Evaluation;

internal enum ImportKind
{
    Code,
    Text,
    Bytes,
}

/// <summary>Requests files from the host, and caches each file's result for each kind of import.</summary>
internal sealed class Importer(Meter meter, Func<string, string, ImportResult>? find, Func<JsonnetFile, Thunk> compile)
{
    // The host may go to a disk or a git repository for each request.
    private const int StepsPerRequest = 2000;

    private readonly Dictionary<string, JsonnetFile> _requests = [];
    private readonly Dictionary<string, Thunk?[]> _contents = [];

    public Thunk Import(string from, string path, ImportKind kind) => Read(Find(from, path), kind);

    public Thunk Read(JsonnetFile file, ImportKind kind)
    {
        if (!_contents.TryGetValue(file.Path, out var readings))
        {
            _contents[file.Path] = readings = new Thunk?[(int)ImportKind.Bytes + 1];
        }

        return readings[(int)kind] ??= kind switch
        {
            ImportKind.Code => compile(file),
            ImportKind.Text => Decode(file),
            _ => ArrayValue.FromBytes(meter, file.Content.Span),
        };
    }

    private StringValue Decode(JsonnetFile file)
    {
        meter.Allocate(file.Content.Length, Bytes.Character);
        return new StringValue(Encoding.UTF8.GetString(file.Content.Span));
    }

    private JsonnetFile Find(string from, string path)
    {
        var request = $"{from}\0{path}";
        meter.Allocate(request.Length, Bytes.Character);
        if (_requests.TryGetValue(request, out var known))
        {
            return known;
        }

        meter.Spend(StepsPerRequest);
        var answer = path.Length == 0
            ? ImportResult.Refused("the path is empty")
            : find?.Invoke(from, path) ?? ImportResult.Refused("imports are not allowed here");
        var file = answer.File ?? throw new JsonnetException($"cannot import \"{path}\": {answer.Problem}");

        // Charged for each request, since one large file can be reached under many spellings of its path.
        meter.Allocate(file.Content.Length);
        return _requests[request] = file;
    }
}

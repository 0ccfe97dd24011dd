namespace Mynah.Jsonnet;

/// <summary>The file that an import names, or why the import is not allowed.</summary>
public sealed record ImportResult(JsonnetFile? File, string? Problem)
{
    public static ImportResult Found(JsonnetFile file) => new(file, null);

    public static ImportResult Refused(string why) => new(null, why);
}

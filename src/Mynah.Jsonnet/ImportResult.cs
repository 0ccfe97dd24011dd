namespace Mynah.Jsonnet;

/// <summary>The file that an import names, or why the program may not have it.</summary>
public sealed record ImportResult(JsonnetFile? File, string? Problem)
{
    public static ImportResult Found(JsonnetFile file) => new(file, null);

    public static ImportResult Refused(string why) => new(null, why);
}

namespace Mynah.Storage;

/// <summary>Validates blob names. A name cannot escape its store, and no segment may start with a dot.</summary>
public static class BlobNames
{
    public static bool IsValid(string name) =>
        name.Split('/').All(segment => segment.Length > 0 && segment[0] != '.' && !segment.Contains('\\'));

    public static string Check(string name) =>
        IsValid(name) ? name : throw new ArgumentException($"\"{name}\" cannot be the name of a blob", nameof(name));
}

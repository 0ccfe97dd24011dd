namespace Mynah.Storage;

/// <summary>A name cannot lead out of its store, and no part of it starts with a dot.</summary>
public static class BlobNames
{
    public static bool IsValid(string name) =>
        name.Split('/').All(segment => segment.Length > 0 && segment[0] != '.' && !segment.Contains('\\'));

    public static string Check(string name) =>
        IsValid(name) ? name : throw new ArgumentException($"\"{name}\" cannot be the name of a blob", nameof(name));
}

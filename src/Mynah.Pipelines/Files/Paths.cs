namespace Mynah.Pipelines.Files;

/// <summary>Paths in a project or a container. They use forward slashes on every host.</summary>
internal static class Paths
{
    /// <summary>
    /// Returns a relative path without empty, <c>.</c> or <c>..</c> segments; null if it escapes its root.
    /// </summary>
    public static string? Normalize(string path)
    {
        var kept = new List<string>();
        foreach (var segment in path.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            if (segment == "..")
            {
                if (kept.Count == 0)
                {
                    return null;
                }

                kept.RemoveAt(kept.Count - 1);
            }
            else if (segment != ".")
            {
                kept.Add(segment);
            }
        }

        return string.Join('/', kept);
    }

    public static string Join(string folder, string path) => path.Length == 0 ? folder : $"{folder}/{path}";

    /// <summary>
    /// Returns the path relative to a folder: empty for the folder itself, null if the path is outside.
    /// </summary>
    public static string? Below(string folder, string path) =>
        path == folder ? ""
        : path.Length > folder.Length && path[folder.Length] == '/' && path.StartsWith(folder, StringComparison.Ordinal)
            ? path[(folder.Length + 1)..]
            : null;
}

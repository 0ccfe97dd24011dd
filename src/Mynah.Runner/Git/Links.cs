namespace Mynah.Runner.Git;

internal static class Links
{
    /// <summary>
    /// Whether a path in a checkout is a link or passes through one. A commit can contain a link and a folder with the
    /// same name, or with names that the file system treats as equal.
    /// </summary>
    public static bool AreOnPath(string root, string path)
    {
        foreach (var segment in path.Split('/'))
        {
            root = Path.Combine(root, segment);
            if (new FileInfo(root).LinkTarget is not null)
            {
                return true;
            }
        }

        return false;
    }
}

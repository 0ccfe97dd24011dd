namespace Mynah.Runner.Git;

internal static class Links
{
    /// <summary>
    /// Whether a path in a checkout passes through a link, or is one. A commit can have a link and a folder of one
    /// name, or of names that the file system takes for one.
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

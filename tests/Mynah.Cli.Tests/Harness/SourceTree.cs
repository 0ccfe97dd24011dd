namespace Mynah.Cli.Tests.Harness;

/// <summary>The checkout of Mynah that the tests were built from.</summary>
internal static class SourceTree
{
    public static string PathOf(string name)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Mynah.slnx")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("the tests must run inside a checkout");
        }

        return Path.Combine(folder.FullName, name);
    }
}

namespace Mynah.Cli.Serving;

internal static class DataFolders
{
    /// <summary>Below <c>$XDG_DATA_HOME/mynah</c>.</summary>
    public static string Default(string name) => Path.Combine(
        Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify),
        "mynah",
        name);
}

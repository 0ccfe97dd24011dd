namespace Mynah.Cli.Settings;

internal static class DataFolders
{
    /// <summary>Returns a folder under <c>$XDG_DATA_HOME/mynah</c>.</summary>
    public static string Default(string name) => Path.Combine(
        Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify),
        "mynah",
        name);
}

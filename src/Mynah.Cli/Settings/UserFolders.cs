using static System.Environment;

namespace Mynah.Cli.Settings;

/// <summary>Mynah's folders under the user's XDG base directories.</summary>
internal static class UserFolders
{
    public static string Config => Xdg("XDG_CONFIG_HOME", ".config");

    public static string Cache => Xdg("XDG_CACHE_HOME", ".cache");

    /// <summary>Returns a folder under <c>$XDG_DATA_HOME/mynah</c>.</summary>
    public static string Data(string name) => Path.Combine(PathOf(SpecialFolder.LocalApplicationData), "mynah", name);

    private static string Xdg(string variable, string fallback) => GetEnvironmentVariable(variable) is ['/', ..] chosen
        ? Path.Combine(chosen, "mynah")
        : Path.Combine(PathOf(SpecialFolder.UserProfile), fallback, "mynah");

    private static string PathOf(SpecialFolder folder) => GetFolderPath(folder, SpecialFolderOption.DoNotVerify);
}

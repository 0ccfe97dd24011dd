namespace Mynah.Pipelines.Planning;

public static class SettingPrefixes
{
    /// <summary>The prefixes of the variables that configure Mynah: its own prefix first, then the fallbacks.</summary>
    public static IReadOnlyList<string> All { get; } = ["MYNAH_", "WOODPECKER_", "CROW_"];
}

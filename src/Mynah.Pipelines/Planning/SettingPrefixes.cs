namespace Mynah.Pipelines.Planning;

public static class SettingPrefixes
{
    /// <summary>How the variables that configure Mynah start: its own first, then those that it falls back on.</summary>
    public static IReadOnlyList<string> All { get; } = ["MYNAH_", "WOODPECKER_", "CROW_"];
}

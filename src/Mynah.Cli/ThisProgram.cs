namespace Mynah.Cli;

internal static class ThisProgram
{
    /// <summary>The command that starts this program again. A non-native build may run through <c>dotnet</c>.</summary>
    public static string[] Command => Path.GetFileName(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, Path.Combine(AppContext.BaseDirectory, "mynah.dll")]
        : [Environment.ProcessPath!];
}

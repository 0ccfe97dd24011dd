using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace Mynah.Cli;

/// <summary>
/// The release is two builds of this program. The lean one leaves out the server and Kubernetes, so that it starts
/// sooner and an agent needs less memory; for those it becomes the whole one, which lies beside it.
/// </summary>
internal static partial class Companion
{
    private const string Name = "mynah-server";

    /// <summary>A constant to the native compiler, which drops the code that it rules out.</summary>
    [FeatureSwitchDefinition("Mynah.IsLean")]
    public static bool IsNeeded => AppContext.TryGetSwitch("Mynah.IsLean", out var isLean) && isLean;

    public static Task HandOverAsync(ParseResult given, CancellationToken cancel) => throw HandOver();

    /// <summary>Replaces this process, which keeps its id and its streams. It returns only with the refusal.</summary>
    public static RefusalException HandOver()
    {
        var path = Path.Combine(AppContext.BaseDirectory, Name);
        Execute(path, [path, .. Environment.GetCommandLineArgs()[1..], null]);
        var cause = Marshal.GetLastPInvokeErrorMessage();
        return new RefusalException($"cannot start {path}: {cause}; keep the files of the release in one folder");
    }

    [LibraryImport("libc", EntryPoint = "execv", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    private static partial void Execute(string path, string?[] arguments);
}

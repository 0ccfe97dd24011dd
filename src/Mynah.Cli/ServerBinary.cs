using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace Mynah.Cli;

/// <summary>
/// A release has two builds of this program. The lean build omits the server and Kubernetes, so it starts faster and an
/// agent uses less memory. When the lean build needs either, it execs the full build from the same folder.
/// </summary>
internal static partial class ServerBinary
{
    private const string Name = "mynah-server";

    /// <summary>
    /// True in the lean build. The AOT compiler treats this as a constant, and removes the unreachable code.
    /// </summary>
    [FeatureSwitchDefinition("Mynah.IsLean")]
    public static bool IsSeparate => AppContext.TryGetSwitch("Mynah.IsLean", out var isLean) && isLean;

    public static Task ExecAsync(ParseResult given, CancellationToken cancel) => throw Exec();

    /// <summary>
    /// Replaces this process with the full build, keeping the pid and the streams. Returns only if exec fails.
    /// </summary>
    public static InputException Exec()
    {
        var path = Path.Combine(AppContext.BaseDirectory, Name);
        Execute(path, [path, .. Environment.GetCommandLineArgs()[1..], null]);
        var cause = Marshal.GetLastPInvokeErrorMessage();
        return new InputException($"cannot start {path}: {cause}; keep the files of the release in one folder");
    }

    [LibraryImport("libc", EntryPoint = "execv", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    private static partial void Execute(string path, string?[] arguments);
}

using System.Text;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Preparation;

/// <summary>
/// The scripts that hold a container until its step is due. The container starts as a bare shell that reads stdin.
/// Releasing the step sends the variables and commands to that shell, so the container can start early and the engine
/// never sees a secret.
/// </summary>
internal static class StartGate
{
    public const string Shell = "/bin/sh";
    public const string OutputFile = "/.mynah-output";

    // A shell refuses to assign these variables, or reads them only at start-up.
    private static readonly string[] Reserved =
        ["UID", "EUID", "PPID", "GROUPS", "SHELLOPTS", "BASHOPTS", "BASH_VERSINFO", "OPTIND", "LINENO", "RANDOM"];

    // A shell sets these variables itself.
    private static readonly string[] Own = ["PWD", "OLDPWD", "SHLVL", "_"];

    /// <summary>Whether the shell can export a variable. Others must be set when the container is created.</summary>
    public static bool CanExport(string name) => ShellScript.IsVariableName(name) && !Reserved.Contains(name);

    /// <summary>Whether the shell can exec the program with the image's variables unchanged.</summary>
    public static bool CanExec(IReadOnlyList<string> program, IEnumerable<string> imageVariables) =>
        program is [[not '-', ..], ..] && imageVariables.All(name => CanExport(name) && !Own.Contains(name));

    /// <summary>Builds the runner's setup commands, which can be sent before the step is released.</summary>
    /// <param name="commands">Commands to run first.</param>
    /// <param name="networkSnapshot">
    /// Defines the shell function <c>mynah_look</c>. If the value that this stores in <c>mynah_seen</c> is the same
    /// before and after the step, the end mark reports a clean network. Null skips the check.
    /// </param>
    public static byte[] Prelude(string commands, string? networkSnapshot) => Encoding.UTF8.GetBytes($$"""
        { exec 2>&1
        {{commands}}
        {{networkSnapshot ?? "mynah_look() { return 1; }"}}
        mynah_look; mynah_before=$mynah_seen
        {{OutOfMemory.Before}}
        }

        """);

    /// <summary>Builds the input that runs the step's script and then prints the end mark.</summary>
    public static byte[] ReleaseScript(string script, IReadOnlyDictionary<string, string> environment, EndMark mark)
    {
        // The braces stop a truncated script from running. As PID 1, the shell can kill the script's leftover processes
        // and nothing outside the container. The shell then keeps running until the container is removed, because an
        // engine drops unread output soon after a container stops.
        return Encoding.UTF8.GetBytes($$"""
            {
            {{Exports(environment)}}
            (umask 0; true >>{{OutputFile}}) 2>/dev/null
            printf %s {{ShellScript.Quote(ShellScript.ForInput(script))}} | {{Shell}} -e
            code=$? flag=
            [ $$ = 1 ] || exit $code
            kill -9 -1 2>/dev/null ||
              { mynah_look && [ "$mynah_seen" = "$mynah_before" ] && flag={{EndMark.CleanNetworkFlag}}; }
            {{OutOfMemory.After}}
            {{mark.Command("code", "flag")}}
            }

            """);
    }

    /// <summary>Builds the input that execs a plugin's program, with the environment of a direct start.</summary>
    public static byte[] ReleaseScript(
        IReadOnlyList<string> program,
        string directory,
        IReadOnlyDictionary<string, string> environment) => Encoding.UTF8.GetBytes($$"""
        { {{ShellScript.Enter(directory)}} || exit
        unset {{string.Join(' ', Own)}}
        {{Exports(environment)}}
        exec {{string.Join(' ', program.Select(ShellScript.Quote))}} </dev/null
        }

        """);

    private static string Exports(IReadOnlyDictionary<string, string> environment) => string.Join('\n', environment
        .Where(variable => CanExport(variable.Key))
        .Select(variable => $"export {variable.Key}={ShellScript.Quote(variable.Value)}"));
}

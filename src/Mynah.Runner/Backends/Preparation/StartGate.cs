using System.Text;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Preparation;

/// <summary>
/// A container starts as a bare shell that waits on its input. Releasing the step sends that shell the environment and
/// what to run, so the container can be started ahead of its turn and the engine never sees a secret.
/// </summary>
internal static class StartGate
{
    public const string Shell = "/bin/sh";
    public const string OutputFile = "/.mynah-output";

    // A shell refuses to assign these, or reads them only when it starts.
    private static readonly string[] Reserved =
        ["UID", "EUID", "PPID", "GROUPS", "SHELLOPTS", "BASHOPTS", "BASH_VERSINFO", "OPTIND", "LINENO", "RANDOM"];

    // A shell sets these by itself.
    private static readonly string[] Own = ["PWD", "OLDPWD", "SHLVL", "_"];

    /// <summary>
    /// Whether a variable can be sent through the gate; any other must be set when the container is made.
    /// </summary>
    public static bool CanExport(string name) => ShellScript.IsVariableName(name) && !Reserved.Contains(name);

    /// <summary>Whether the shell can turn into this program, and hand it the image's variables unchanged.</summary>
    public static bool CanExec(IReadOnlyList<string> program, IEnumerable<string> imageVariables) =>
        program is [[not '-', ..], ..] && imageVariables.All(name => CanExport(name) && !Own.Contains(name));

    /// <summary>Commands of the runner's own that come before a script's opening, and need not wait for it.</summary>
    /// <param name="commands">To run first.</param>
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

    /// <summary>Runs the step's script, and then prints the mark.</summary>
    public static byte[] ReleaseScript(string script, IReadOnlyDictionary<string, string> environment, EndMark mark)
    {
        // In braces, so that nothing runs if the text is cut short. As process 1, the shell can end all that the script
        // left running, and no process outside the container. It then stays until it is removed: an engine drops output
        // that is not read soon after a container stops.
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

    /// <summary>Replaces the shell with a plugin's program, which finds what the engine would have given it.</summary>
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

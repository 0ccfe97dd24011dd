using System.Text;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// A container for commands starts as a bare shell that waits on its input. Releasing the step sends that shell the
/// environment and the script, so the container can be started ahead of its turn and the engine never sees a secret.
/// </summary>
internal static class Gate
{
    public const string Shell = "/bin/sh";

    // A shell refuses to assign these, or reads them only when it starts.
    private static readonly string[] Reserved =
        ["UID", "EUID", "PPID", "GROUPS", "SHELLOPTS", "BASHOPTS", "BASH_VERSINFO", "OPTIND", "LINENO", "RANDOM"];

    /// <summary>
    /// Whether a variable can be sent through the gate; any other must be set when the container is made.
    /// </summary>
    public static bool Passes(string name) =>
        name is [not (>= '0' and <= '9'), ..]
        && name.All(character => char.IsAsciiLetterOrDigit(character) || character == '_')
        && !Reserved.Contains(name);

    public static byte[] Opening(string script, IReadOnlyDictionary<string, string> environment, EndMark mark)
    {
        // In braces, so that nothing runs if the text is cut short.
        var text = new StringBuilder("{ exec 2>&1\n");
        foreach (var (name, value) in environment.Where(variable => Passes(variable.Key)))
        {
            text.Append("export ").Append(name).Append('=').Append(ShellScript.Quote(value)).Append('\n');
        }

        // As process 1, the shell can end all that the script left running, and no process outside the container.
        // It then stays until it is removed: an engine drops output that is not read soon after a container stops.
        var ending = $$"""
            (umask 0; true >>{{StepContainers.OutputFile}}) 2>/dev/null
            printf %s {{ShellScript.Quote(ShellScript.ForInput(script))}} | {{Shell}} -e
            code=$?
            [ $$ = 1 ] || exit $code
            kill -9 -1 2>/dev/null
            {{mark.Command("code")}}
            }

            """;
        return Encoding.UTF8.GetBytes(text.Append(ending).ToString());
    }
}

using System.Text;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends;

/// <summary>Builds POSIX shell scripts, and quotes user text safely.</summary>
internal static class ShellScript
{
    public const string Variable = "CI_SCRIPT";

    // One line, so that line numbers in the shell's errors do not shift. Uses only shell built-ins.
    private const string WriteNetrc =
        """if [ -n "${CI_NETRC_MACHINE-}" ]; then (umask 077; printf 'machine %s\nlogin %s\npassword %s\n' """
        + """ "$CI_NETRC_MACHINE" "${CI_NETRC_USERNAME-}" "${CI_NETRC_PASSWORD-}" >"${HOME-}/.netrc") 2>/dev/null"""
        + """ || echo "warning: ${HOME-}/.netrc cannot be written, so git has no credentials; set HOME in the step" """
        + "; unset CI_NETRC_USERNAME CI_NETRC_PASSWORD; fi";

    public static bool IsVariableName(string name) => name is [not (>= '0' and <= '9'), ..]
        && name.All(character => char.IsAsciiLetterOrDigit(character) || character == '_');

    public static string Quote(string text) => $"'{text.Replace("'", @"'\''")}'";

    /// <summary>
    /// Builds a script that creates and enters a folder, moves <c>CI_NETRC_*</c> into <c>~/.netrc</c>, and then echoes
    /// and runs each command.
    /// </summary>
    public static string Of(IReadOnlyList<string> commands, string directory, CommandMark? mark)
    {
        var script = new StringBuilder($"unset {Variable}; {Enter(directory)}; {WriteNetrc}\n");
        foreach (var command in commands)
        {
            var show = $@"printf '{mark?.Format}%s\n' {Quote("+ " + command.TrimEnd('\n'))}";

            // The redirection keeps the mark out of the trace of "set -x".
            script.Append(mark is null ? show : $"{{ {show}; }} 2>/dev/null").Append('\n');
            script.Append(command).Append("\n\n");
        }

        return script.ToString();
    }

    public static string Enter(string directory) =>
        $"[ -d {Quote(directory)} ] || mkdir -p {Quote(directory)}; cd {Quote(directory)}";

    /// <summary>
    /// Wraps a script for a shell that reads from stdin. The shell reads the whole script before running it, so no
    /// command can consume the rest of the script.
    /// </summary>
    public static string ForInput(string script) => $"eval {Quote(script)} </dev/null\n";

    /// <summary>
    /// The value of <see cref="Variable"/>, which a custom entrypoint decodes and pipes into a shell.
    /// </summary>
    public static string Encode(string script) => Convert.ToBase64String(Encoding.UTF8.GetBytes(ForInput(script)));

    /// <summary>
    /// Builds a script that checks for a listening port with shell built-ins only. Ignores loopback, where databases
    /// listen during their own setup and where no step can reach them.
    /// </summary>
    public static string ListensOn(int port) => $"""
        for table in /proc/net/tcp /proc/net/tcp6; do
          [ -r $table ] && while read -r slot address peer state rest; do
            case $state:$address in
              0A:??????7F:* | 0A:*FFFF0000??????7F:* | 0A:00000000000000000000000001000000:*) ;;
              0A:*:{port:X4}) exit 0 ;;
            esac
          done <$table
        done
        exit 1
        """;
}

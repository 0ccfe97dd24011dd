using System.Text;
using Mynah.Pipelines.Plans;
using Mynah.Runner;
using Mynah.Runner.Backends;
using Mynah.Runner.Logs;

namespace Mynah.Kubernetes.Specs;

/// <summary>
/// Builds the Secret that holds a step's variables and script. The Secret exists only from when the step is due until
/// its container has started.
/// </summary>
internal static class StepSecret
{
    private const int MaxBytes = 1_000_000;

    // Linux limits one variable to 128 KiB, and a character may take four bytes.
    private const int PartLength = 32_000;

    private static readonly string[] Parts = [.. Enumerable.Range(0, 12).Select(index => $"MYNAH_{index}")];

    /// <summary>A shell command that joins the script's parts and runs them.</summary>
    public static string RunScript => $"eval \"{string.Concat(Parts.Select(part => "$" + part))}\"";

    /// <summary>Whether the name is valid both as a Secret's key and as a variable.</summary>
    public static bool IsValidKey(string name) =>
        name is [not (>= '0' and <= '9'), ..] and not ("." or ['.', '.', ..])
        && name.Length <= 253
        && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-' or '.');

    public static Dictionary<string, byte[]> For(Workflow workflow, Slot slot, StepStart start, EndMark? mark)
    {
        var variables = new Dictionary<string, string>();
        foreach (var (name, value) in start.Environment)
        {
            if (IsValidKey(name))
            {
                variables[name] = value;
            }
            else
            {
                start.Log.Note($"warning: the variable \"{name}\" is not set, because Kubernetes refuses its name");
            }
        }

        if (slot.Step.Action is RunContainer { Commands.Count: > 0 } run)
        {
            // Remove NULs: a shell ignores them in its input, and a variable cannot contain them.
            var directory = ContainerSpecs.DirectoryOf(workflow, slot) ?? ".";
            var script = ShellScript.Of(run.Commands, directory, start.Log.CommandMark)
                .Replace("\0", "", StringComparison.Ordinal);
            if (mark is null)
            {
                variables[ShellScript.Variable] = ShellScript.Encode(script);
            }
            else
            {
                AddParts(variables, Wrap(string.Join('\n', LinkHomeFolders(workflow)), script, mark));
            }
        }

        var data = variables.ToDictionary(variable => variable.Key, variable => Encoding.UTF8.GetBytes(variable.Value));
        return data.Sum(entry => entry.Key.Length + (long)entry.Value.Length) <= MaxBytes
            ? data
            : throw new StepException(Fault.Step, "its variables and commands pass 1 MB, the limit on Kubernetes");
    }

    /// <summary>As PID 1, the wrapper shell kills all leftover processes before it prints the end mark.</summary>
    private static string Wrap(string preparation, string script, EndMark mark) => $$"""
        unset {{string.Join(' ', Parts)}}
        [ ! -p {{PodLayout.OwnFolder}}/{{PodLayout.Fifo}} ] || exec >{{PodLayout.OwnFolder}}/{{PodLayout.Fifo}}
        exec 2>&1
        {{preparation}}
        printf %s {{ShellScript.Quote(ShellScript.ForInput(script))}} | {{PodLayout.Shell}} -e
        code=$?
        [ $$ = 1 ] || exit $code
        kill -9 -1 2>/dev/null
        {{mark.Command("code")}}
        exit $code
        """;

    /// <summary>Links cached folders below <c>~</c> into the real home, if that is not the presumed one.</summary>
    private static IEnumerable<string> LinkHomeFolders(Workflow workflow) => (workflow.Workspace?.ExtraFolders ?? [])
        .Index()
        .Where(folder => folder.Item.StartsWith("~/", StringComparison.Ordinal))
        .Select(folder => $$"""
            (link="${HOME%/}"/{{ShellScript.Quote(folder.Item[2..])}}; to={{PodLayout.ExtraFolder(folder.Index)}}
            [ "$link" -ef $to ] || [ ! -d $to ] ||
              { rmdir "$link"; [ ! -e "$link" ] && mkdir -p "${link%/*}" && ln -s $to "$link"; } 2>/dev/null ||
              echo "warning: $link cannot be linked to the cached folder; set HOME in the step's environment")
            """);

    private static void AddParts(Dictionary<string, string> variables, string script)
    {
        var parts = script.EnumerateRunes().Chunk(PartLength).Select(runes => string.Concat(runes)).ToList();
        if (parts.Count > Parts.Length)
        {
            throw new StepException(
                Fault.Step,
                $"its commands make a script of over {Parts.Length * PartLength} characters, the limit on Kubernetes");
        }

        // Set every part, so that no variable from the image or the config can become part of the script.
        foreach (var (index, name) in Parts.Index())
        {
            variables[name] = parts.ElementAtOrDefault(index) ?? "";
        }
    }
}

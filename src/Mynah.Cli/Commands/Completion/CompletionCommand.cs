using System.CommandLine;
using Mynah.Cli.Terminals;

namespace Mynah.Cli.Commands;

/// <summary>
/// Prints a shell's completion script. The script asks the program for candidates, so it never goes out of date. If
/// there are no candidates, the script offers files.
/// </summary>
internal sealed class CompletionCommand : Command
{
    private const string Bash = $$"""
        _mynah() {
          mapfile -t COMPREPLY < <("$1" {{Completions.Word}} "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
        }
        complete -o default -F _mynah mynah
        """;

    private const string Zsh = $$"""
        #compdef mynah
        _mynah() {
          local -a found
          found=(${(f)"$("${words[1]}" {{Completions.Word}} "${(@)words[2,CURRENT]}" 2>/dev/null)"})
          if (($#found)); then compadd -a found; else _files; fi
        }
        if [[ $funcstack[1] == _mynah ]]; then _mynah; else compdef _mynah mynah; fi
        """;

    private const string Fish = $$"""
        function __mynah_complete
          set -l words (commandline -opc)
          set -l current (commandline -ct)
          set -l found ($words[1] {{Completions.Word}} $words[2..-1] "$current" 2>/dev/null)
          if set -q found[1]; string join \n -- $found; else; __fish_complete_path "$current"; end
        end
        complete -c mynah -f -a '(__mynah_complete)'
        """;

    public CompletionCommand()
        : base("completion", "Print the script that completes commands in a shell")
    {
        foreach (var (shell, script) in new[] { ("bash", Bash), ("zsh", Zsh), ("fish", Fish) })
        {
            var command = new Command(shell, $"For {shell}");
            command.SetAction(_ => Messages.Result(script));
            Subcommands.Add(command);
        }
    }
}

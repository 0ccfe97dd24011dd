using System.CommandLine;
using System.CommandLine.Parsing;

namespace Mynah.Cli.Client;

/// <summary>
/// A positional argument. The parser treats all of them as optional, because the first may be omitted.
/// </summary>
internal sealed class Operand : Argument<string>
{
    public Operand(string name, string description)
        : base(name)
    {
        Description = description;
        Arity = ArgumentArity.ZeroOrOne;
    }

    public static Operand Repository { get; } =
        new("REPO", "Its OWNER/NAME or id. Default: this checkout's remote on the server");

    public static Operand Pipeline { get; } = new("NUMBER", "The pipeline's number, or \"latest\"");

    /// <summary>Assigns the words to the operands. If the first word is not a repository, REPO is skipped.</summary>
    public static Dictionary<Operand, string> Read(CommandResult command, bool hasRepository)
    {
        var operands = command.Command.Arguments.OfType<Operand>().ToList();
        var words = operands.Select(command.GetValue).OfType<string>().ToList();
        if (operands.FirstOrDefault() == Repository && (hasRepository || !StartsWithRepository(words, operands)))
        {
            operands.RemoveAt(0);
        }

        return words.Count <= operands.Count
            ? operands.Zip(words).ToDictionary()
            : throw new InputException(hasRepository
                ? "the repository is named twice"
                : "the first word is not a repository's OWNER/NAME or id");
    }

    public static bool IsNumber(string word) => word.Length is > 0 and < 19 && word.All(char.IsAsciiDigit);

    /// <summary>
    /// If the command also takes a pipeline number, a single number is the pipeline, not the repository.
    /// </summary>
    private static bool StartsWithRepository(List<string> words, List<Operand> operands) => words switch
    {
        [] => false,
        [var first, ..] when !IsNumber(first) => first.Contains('/'),
        [_, var second, ..] when operands.Contains(Pipeline) => IsNumber(second) || second == "latest",
        _ => !operands.Contains(Pipeline),
    };
}

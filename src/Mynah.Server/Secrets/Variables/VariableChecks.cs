using Mynah.Pipelines.Agola;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Server.Secrets.Levels;
using Mynah.Server.Secrets.Stored;

namespace Mynah.Server.Secrets.Variables;

/// <summary>Validates variables. Patterns are limited in number and length, since every push evaluates them.</summary>
internal static class VariableChecks
{
    private const int MaxNameLength = 100;
    private const int MaxValues = 50;
    private const int MaxPatterns = 100;
    private const int MaxPatternLength = 255;

    public static string CheckName(string? name) =>
        name is { Length: <= MaxNameLength }
        && name.Trim('.').Length > 0
        && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.')
            ? name
            : throw Errors.Unprocessable($"name: use 1 to {MaxNameLength} letters, digits, \"-\", \"_\" and \".\"");

    public static List<VariableValue> CheckValues(IReadOnlyList<VariableValue?>? values)
    {
        if (values is not { Count: > 0 and <= MaxValues })
        {
            throw Errors.Unprocessable($"values: a variable has 1 to {MaxValues}");
        }

        var patterns = values
            .SelectMany(value => new[] { value?.When?.Branch, value?.When?.Tag, value?.When?.Ref })
            .SelectMany(side => (side?.Include ?? []).Concat(side?.Exclude ?? []))
            .ToList();
        if (patterns.Count > MaxPatterns || patterns.Exists(text => text is not { Length: <= MaxPatternLength }))
        {
            throw Errors.Unprocessable(
                $"values: together they may have {MaxPatterns} patterns, each text of up to {MaxPatternLength} "
                + "characters");
        }

        return [.. values.Select((value, index) => Check(value ?? new(), $"values[{index}]"))];
    }

    public static Parsed<RefCondition> Condition(VariableWhen when) =>
        RefCondition.Parse(Lists(when.Branch), Lists(when.Tag), Lists(when.Ref));

    private static VariableValue Check(VariableValue value, string place)
    {
        SecretEditor.CheckName(value.SecretName, $"{place}.secret_name");
        if (value.SecretVar is [_, ..] key)
        {
            VaultPlace.ParseKey(key).OrRefuse($"{place}.secret_var");
        }

        if (value.When is { } when)
        {
            Condition(when).OrRefuse($"{place}.when");
        }

        return value;
    }

    private static RefLists? Lists(RefPatterns? patterns) =>
        patterns is null ? null : new RefLists(patterns.Include ?? [], patterns.Exclude ?? []);
}

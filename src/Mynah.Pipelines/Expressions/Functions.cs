using System.Globalization;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>A function's signature and effect.</summary>
internal sealed record Function(Kinds Result, Kinds[] Parameters, Func<Arguments, object?> Run)
{
    /// <summary>How many of the last parameters may be left out.</summary>
    public int Optional { get; init; }

    /// <summary>Whether the last parameter may be given again and again.</summary>
    public bool Repeats { get; init; }
}

/// <summary>Calls of the functions that take plain values.</summary>
internal static class Functions
{
    public static Term Call(Token name, List<Term> given)
    {
        var function = Conversion(name.Text) ?? TextFunctions.Find(name.Text) ?? ArrayFunctions.Find(name.Text)
            ?? throw new RefusalException($"there is no function \"{name.Text}\"", name.Offset);
        var count = function.Parameters.Length;
        CheckCount(name, given.Count, count - function.Optional, function.Repeats ? int.MaxValue : count);
        var arguments = given
            .Select((term, index) => term.Require(function.Parameters[Math.Min(index, count - 1)], name.Text))
            .ToList();
        return new(function.Result, name.Offset, arguments, scope =>
        {
            var values = arguments.ConvertAll(argument => argument.Evaluate(scope));
            scope.Scan(values.OfType<string>().Sum(text => (long)text.Length));
            var result = function.Run(new(name, values, scope));
            scope.ReserveText(result is string text ? text.Length : 0);
            return result;
        });
    }

    public static void CheckCount(Token name, int count, int least, int most)
    {
        if (count < least || count > most)
        {
            var wanted = most == int.MaxValue ? $"{least} or more" : least == most ? $"{least}" : $"{least} to {most}";
            throw new RefusalException(
                $"{name.Text} takes {wanted} argument{(most == 1 ? "" : "s")}, not {count}", name.Offset);
        }
    }

    private static Function? Conversion(string name) => name switch
    {
        "len" => new(Kinds.Int, [Kinds.String | Kinds.Array | Kinds.Map], call => Length(call.All[0])),
        "type" => new(Kinds.String, [Kinds.Any], call => KindNames.KindOf(call.All[0]).Describe()),
        "int" => new(Kinds.Int, [Kinds.Number | Kinds.String], call => ToInteger(call)),
        "float" => new(Kinds.Float, [Kinds.Number | Kinds.String], call => ToFloat(call)),
        "string" => new(Kinds.String, [Kinds.Any], call => ValueText.Print(call.All[0], call.Scope)),
        "fromJSON" => new(Kinds.Any, [Kinds.String], ValueText.FromJson),
        "abs" => new(Kinds.Number, [Kinds.Number], call => call.All[0] is long whole
            ? (object)(whole < 0 ? -whole : whole)
            : Math.Abs(Values.Real(call.All[0]))),
        "ceil" => Rounding(MidpointRounding.ToPositiveInfinity),
        "floor" => Rounding(MidpointRounding.ToNegativeInfinity),
        "round" => Rounding(MidpointRounding.AwayFromZero),
        _ => null,
    };

    private static Function Rounding(MidpointRounding mode) =>
        new(Kinds.Float, [Kinds.Number], call => Math.Round(Values.Real(call.All[0]), mode));

    private static long Length(object? value) => value switch
    {
        string text => text.EnumerateRunes().Count(),
        _ => ((System.Collections.ICollection)value!).Count,
    };

    // Neither message quotes the text: a variable may hold what should not reach a log.
    private static long ToInteger(Arguments call) => call.All[0] switch
    {
        long whole => whole,
        double real => (long)real,
        _ => long.TryParse(call.Text(0), NumberStyles.AllowLeadingSign, null, out var whole)
            ? whole
            : throw call.Refuse(call.Text(0) == "" ? "the text is empty" : "the text is not a whole number"),
    };

    private static double ToFloat(Arguments call)
    {
        const NumberStyles Styles =
            NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        if (call.All[0] is not string text)
        {
            return Values.Real(call.All[0]);
        }

        return double.TryParse(text, Styles, null, out var real)
            ? real
            : throw call.Refuse(text == "" ? "the text is empty" : "the text is not a number");
    }
}

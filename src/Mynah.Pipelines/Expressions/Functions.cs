using System.Globalization;
using Mynah.Pipelines.Expressions.Times;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>A function's signature and implementation.</summary>
internal sealed record Function(Kinds Result, Kinds[] Parameters, Func<Arguments, object?> Run)
{
    /// <summary>The number of trailing parameters that are optional.</summary>
    public int Optional { get; init; }

    /// <summary>Whether the last parameter is variadic.</summary>
    public bool Repeats { get; init; }
}

/// <summary>Calls of the functions that take plain values.</summary>
internal static class Functions
{
    private const Kinds NamedNumbers = Kinds.Duration | Kinds.Month | Kinds.Weekday;

    public static Term Call(Token name, List<Term> given)
    {
        var function = Conversion(name.Text) ?? TextFunctions.Find(name.Text) ?? ArrayFunctions.Find(name.Text)
            ?? NumberFunctions.Find(name.Text) ?? TimeFunctions.Find(name.Text)
            ?? throw new ProblemException($"there is no function \"{name.Text}\"", name.Offset);
        var count = function.Parameters.Length;
        CheckCount(name, given.Count, count - function.Optional, function.Repeats ? int.MaxValue : count);
        return Call(name, function, given);
    }

    public static Term CallMethod(Term receiver, Token name, List<Term> given)
    {
        var method = Methods.Find(name.Text)
            ?? throw new ProblemException($"there is no method \"{name.Text}\"", name.Offset);
        CheckCount(name, given.Count, method.Parameters.Length - 1, method.Parameters.Length - 1);
        return Call(name, method, [receiver, .. given]);
    }

    /// <summary>
    /// Returns Go's underlying number for a duration, a month or a weekday; null for any other value.
    /// </summary>
    public static long? NumberBehind(object? value) => value switch
    {
        Interval length => length.Nanoseconds,
        Month month => (long)month,
        DayOfWeek weekday => (long)weekday,
        _ => null,
    };

    public static void CheckCount(Token name, int count, int min, int max)
    {
        if (count < min || count > max)
        {
            var wanted = max == int.MaxValue ? $"{min} or more" : min == max ? $"{min}" : $"{min} to {max}";
            throw new ProblemException(
                $"{name.Text} takes {wanted} argument{(max == 1 ? "" : "s")}, not {count}", name.Offset);
        }
    }

    private static Term Call(Token name, Function function, List<Term> given)
    {
        var count = function.Parameters.Length;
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

    private static Function? Conversion(string name) => name switch
    {
        "len" => new(Kinds.Int, [Kinds.String | Kinds.Array | Kinds.Map], call => Length(call.All[0])),
        "type" => new(Kinds.String, [Kinds.Any], call => KindNames.KindOf(call.All[0]).Describe()),
        "int" => new(Kinds.Int, [Kinds.Number | Kinds.String | NamedNumbers], call => ToInteger(call)),
        "float" => new(Kinds.Float, [Kinds.Number | Kinds.String], call => ToFloat(call)),
        "string" => new(Kinds.String, [Kinds.Any], call => ValueText.Print(call.All[0], call.Scope)),
        "fromJSON" => new(Kinds.Any, [Kinds.String], ValueText.FromJson),
        "toJSON" => new(Kinds.String, [Kinds.Any], call => ValueText.ToJson(call.All[0], call)),
        _ => null,
    };

    private static long Length(object? value) => value switch
    {
        string text => text.EnumerateRunes().Count(),
        ValueMap map => map.Count,
        _ => ((List<object?>)value!).Count,
    };

    // Neither message quotes the text, because a variable may hold sensitive data.
    private static long ToInteger(Arguments call) => call.All[0] switch
    {
        long or double => Values.Whole(call.All[0]),
        not string => NumberBehind(call.All[0])!.Value,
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

        return double.TryParse(text, Styles, null, out var real) ? real
            : text.ToLowerInvariant() is "inf" or "+inf" or "-inf" ? (text[0] == '-' ? -1 : 1) * double.PositiveInfinity
            : throw call.Refuse(text == "" ? "the text is empty" : "the text is not a number");
    }
}

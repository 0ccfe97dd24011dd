using System.Globalization;
using System.Text;
using System.Text.Json;
using Mynah.Pipelines.Expressions.Times;
using Mynah.Pipelines.Woodpecker.Steps;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Expressions;

/// <summary>Converts values to and from text.</summary>
internal static class ValueText
{
    /// <summary>Formats a value like Go's <c>%v</c>.</summary>
    public static string Print(object? value, Scope scope, int depth = 0)
    {
        scope.Descend(depth);
        var text = value switch
        {
            null => "<nil>",
            bool truth => truth ? "true" : "false",
            long whole => whole.ToString(CultureInfo.InvariantCulture),
            double real => ScalarTypes.Print(real, lowestPlain: -4, firstExponent: 6),
            List<object?> items => $"[{string.Join(' ', items.Select(item => Print(item, scope, depth + 1)))}]",
            ValueMap map => $"map[{string.Join(' ', map.Sorted(scope).Select(pair =>
                $"{Print(pair.Key, scope, depth + 1)}:{Print(pair.Value, scope, depth + 1)}"))}]",
            _ => value.ToString()!,
        };
        scope.ReserveText(text.Length);
        return text;
    }

    /// <summary>Formats a value like Go's JSON encoder with an indent of two spaces.</summary>
    public static string ToJson(object? value, Arguments call, int depth = 0)
    {
        var scope = call.Scope;
        scope.Descend(depth);
        var text = value switch
        {
            null => "null",
            string plain => JsonText.Quote(plain),
            double real when !double.IsFinite(real) => throw call.Refuse("JSON has no infinity and no NaN"),
            double real => JsonText.Of(real),
            List<object?> items => Enclose('[', items.Select(item => ToJson(item, call, depth + 1)), ']'),
            ValueMap map => Enclose('{', map.Sorted(scope).Select(Member), '}'),
            Timestamp time => JsonText.Quote(TimeFormatter.Format(time, "2006-01-02T15:04:05.999999999Z07:00")),
            Zone => "{}",
            _ => Print(Functions.NumberBehind(value) ?? value, scope),
        };
        scope.ReserveText(text.Length);
        return text;

        string Member((object? Key, object? Value) pair) =>
            $"{ToJson(Print(pair.Key, scope), call, depth)}: {ToJson(pair.Value, call, depth + 1)}";

        string Enclose(char open, IEnumerable<string> members, char close)
        {
            var indent = "\n" + new string(' ', 2 * depth);
            var body = string.Join(',', members.Select(member =>
            {
                scope.ReserveText(indent.Length);
                return $"{indent}  {member}";
            }));
            return body == "" ? $"{open}{close}" : $"{open}{body}{indent}{close}";
        }
    }

    public static object? FromJson(Arguments call)
    {
        var json = call.Text(0);

        // Both the parsed document and the resulting values grow with the text's length.
        call.Scope.ReserveItems(json.Length / 2);
        try
        {
            using var document = JsonDocument.Parse(Encoding.UTF8.GetBytes(json));
            return Convert(document.RootElement, call.Scope);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw call.Refuse("the text is not JSON, or nests deeper than the limit of 64");
        }
    }

    private static object? Convert(JsonElement element, Scope scope) => element.ValueKind switch
    {
        JsonValueKind.Object => ConvertObject(element, scope),
        JsonValueKind.Array => element.EnumerateArray().Select(item => Convert(item, scope)).ToList(),
        JsonValueKind.String => element.GetString(),

        // Go reads every JSON number as a float.
        JsonValueKind.Number => double.Parse(element.GetRawText(), CultureInfo.InvariantCulture),
        JsonValueKind.Null => null,
        _ => element.GetBoolean(),
    };

    private static ValueMap ConvertObject(JsonElement element, Scope scope)
    {
        var map = new ValueMap();
        foreach (var field in element.EnumerateObject())
        {
            map.Set(field.Name, Convert(field.Value, scope), scope);
        }

        return map;
    }
}

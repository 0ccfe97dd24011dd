using System.Globalization;
using System.Text;
using System.Text.Json;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Expressions;

/// <summary>Values to and from text.</summary>
internal static class ValueText
{
    /// <summary>As Go's <c>%v</c> prints it.</summary>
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
            Dictionary<string, object?> map => $"map[{string.Join(' ', Sorted(map, scope).Select(pair =>
                $"{pair.Key}:{Print(pair.Value, scope, depth + 1)}"))}]",
            _ => (string)value,
        };
        scope.ReserveText(text.Length);
        return text;
    }

    public static IEnumerable<KeyValuePair<string, object?>> Sorted(Dictionary<string, object?> map, Scope scope)
    {
        scope.ReserveItems(map.Count);
        scope.ReserveText(map.Keys.Sum(key => (long)key.Length));
        return map.OrderBy(pair => pair.Key, Comparer<string>.Create(Values.CompareText));
    }

    public static object? FromJson(Arguments call)
    {
        var json = call.Text(0);

        // The document's index and the values made from it both grow with the text.
        call.Scope.ReserveItems(json.Length / 2);
        try
        {
            using var document = JsonDocument.Parse(Encoding.UTF8.GetBytes(json));
            return Convert(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw call.Refuse("the text is not JSON, or nests deeper than the limit of 64");
        }
    }

    private static object? Convert(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Object => element.EnumerateObject()
            .GroupBy(field => field.Name)
            .ToDictionary(same => same.Key, same => Convert(same.Last().Value)),
        JsonValueKind.Array => element.EnumerateArray().Select(Convert).ToList(),
        JsonValueKind.String => element.GetString(),

        // Go reads every JSON number as a float.
        JsonValueKind.Number => double.Parse(element.GetRawText(), CultureInfo.InvariantCulture),
        JsonValueKind.Null => null,
        _ => element.GetBoolean(),
    };
}

using System.Text.Json;
using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>
/// Serializes an enum by name, such as <c>all_events</c>. The built-in converter would also accept "internal, public",
/// and produce an undefined value.
/// </summary>
public sealed class LowerCaseNames<T> : JsonConverter<T>
    where T : struct, Enum
{
    private readonly Dictionary<T, string> _names =
        Enum.GetValues<T>().ToDictionary(value => value, value => LowerCaseNames.Of(value.ToString()));

    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType == JsonTokenType.String)
        {
            foreach (var (value, name) in _names)
            {
                if (reader.ValueTextEquals(name))
                {
                    return value;
                }
            }
        }

        throw new UnknownNameException($"it must be one of {string.Join(", ", _names.Values)}");
    }

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteStringValue(_names[value]);
}

public static class LowerCaseNames
{
    public static string Of(string member) => JsonNamingPolicy.SnakeCaseLower.ConvertName(member);
}

/// <summary>Unlike the serializer's errors, this message never quotes the input, so it is safe to show.</summary>
public sealed class UnknownNameException(string message) : JsonException(message);

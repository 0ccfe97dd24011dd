using System.Text.Json;
using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>
/// Sends an enum by its name, as <c>all_events</c>. The library's converter would also take "internal, public", and
/// make of it a value that the enum does not have.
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

/// <summary>Unlike the serializer's own messages, this one's holds nothing of the input and can be shown.</summary>
public sealed class UnknownNameException(string message) : JsonException(message);

using Mynah.Pipelines.Plans;
using Mynah.Server.Data;

namespace Mynah.Server.Pipelines;

/// <summary>
/// The outlines that were parsed lately: one is needed each time that any of its workflows moves. They are found by
/// their text, so none can be stale.
/// </summary>
internal static class Outlines
{
    private const int MostCharacters = 1 << 20;

    private static readonly Lock Lock = new();
    private static readonly Dictionary<string, Plan> Parsed = [];
    private static long _characters;

    public static Plan Parse(string json)
    {
        lock (Lock)
        {
            if (Parsed.TryGetValue(json, out var known))
            {
                return known;
            }
        }

        var plan = StoredJson.Read<Plan>(json);
        lock (Lock)
        {
            if ((_characters += json.Length) > MostCharacters)
            {
                Parsed.Clear();
                _characters = json.Length;
            }

            return Parsed[json] = plan;
        }
    }
}

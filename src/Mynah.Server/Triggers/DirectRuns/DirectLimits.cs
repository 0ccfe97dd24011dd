namespace Mynah.Server.Triggers.DirectRuns;

/// <summary>Validates the fields of a direct run request. An error names the field, never its value.</summary>
internal static class DirectLimits
{
    public const int MaxNameLength = 1024;
    public const int MaxMessageLength = 32 * 1024;
    public const int MaxValueLength = 128 * 1024;
    public const int MaxItems = 1000;
    public const int MaxChangedFiles = 10_000;

    /// <summary>Returns an empty string for null.</summary>
    public static string Text(string? text, string member, int longest = MaxNameLength) => text switch
    {
        null => "",
        _ when text.Length > longest =>
            throw Errors.Invalid($"\"{member}\" has text longer than the limit of {longest} characters"),
        _ when text.Contains('\0') => throw Errors.Invalid($"\"{member}\" has text with a null character"),
        _ => text,
    };

    public static string Required(string? text, string member) =>
        Text(text, member) is [_, ..] given ? given : throw Errors.Invalid($"\"{member}\" lacks a value");

    public static List<string> List(IReadOnlyList<string>? items, string member, int most = MaxItems)
    {
        RequireAtMost(items?.Count, member, most);
        return [.. (items ?? []).Select(item => Required(item, member))];
    }

    public static Dictionary<string, string> Map(IReadOnlyDictionary<string, string>? values, string member)
    {
        RequireAtMost(values?.Count, member, MaxItems);
        if (values?.Any(pair => pair.Key.Length == 0 || pair.Key.Contains('=') || pair.Value is null) == true)
        {
            throw Errors.Invalid($"each of \"{member}\" needs a name without \"=\", and a value that is text");
        }

        return values?.ToDictionary(pair => Text(pair.Key, member), pair => Text(pair.Value, member, MaxValueLength))
            ?? [];
    }

    private static void RequireAtMost(int? count, string member, int most)
    {
        if (count > most)
        {
            throw Errors.Invalid($"\"{member}\" has more than the limit of {most} entries");
        }
    }
}

namespace Mynah.Server.Platform;

/// <summary>Validates the texts in a request. Each check returns its text, or throws with the member's name.</summary>
internal static class Texts
{
    public static string Required(string member, string? text) =>
        string.IsNullOrWhiteSpace(text) ? throw Errors.Invalid($"\"{member}\" is missing") : text;

    /// <summary>Truncates a text instead of rejecting it, without splitting a surrogate pair.</summary>
    public static string Cut(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)];

    public static string Line(string member, string text, int longest)
    {
        if (text.Length > longest)
        {
            throw Errors.Invalid($"\"{member}\" is longer than the limit of {longest} characters");
        }

        return text.Any(char.IsControl)
            ? throw Errors.Invalid($"\"{member}\" holds a control character")
            : text;
    }
}

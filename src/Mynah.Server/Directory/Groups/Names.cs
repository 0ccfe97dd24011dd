using Mynah.Pipelines.Diagnostics;

namespace Mynah.Server.Directory.Groups;

/// <summary>Rules for user, group and repository names, which appear unescaped in URLs and paths.</summary>
internal static class Names
{
    private const int MaxLength = 100;

    /// <summary>Returns the lookup key. Uniqueness and lookups ignore case.</summary>
    public static string Key(string name) => name.ToLowerInvariant();

    public static string Check(string? name) =>
        name is { Length: > 0 and <= MaxLength }
        && name.All(character => char.IsAsciiLetterOrDigit(character) || character is '-' or '_' or '.')
        && name[0] != '-'
        && name.Trim('.').Length > 0
        && !name.EndsWith(".git", StringComparison.OrdinalIgnoreCase)
            ? name
            : throw Errors.Invalid(
                $"{DiagnosticText.Quote(name ?? "")} cannot be a name: use up to {MaxLength} letters, digits, "
                + "\"-\", \"_\" and \".\", with no \"-\" first and no \".git\" last");
}

namespace Mynah.Pipelines.Woodpecker.Substitution;

/// <summary>
/// Hides <c>${</c> and escapes in event text behind placeholder characters. Jsonnet can copy event text into a workflow
/// before substitution, and substitution must not treat that text as part of the file.
/// </summary>
internal static class EscapeMask
{
    // Unicode keeps these two for a program's internal use.
    private const char Dollar = '\uFDD2';
    private const char Backslash = '\uFDD3';

    public static string Apply(string text) => text
        .Replace("$$", $"{Dollar}{Dollar}", StringComparison.Ordinal)
        .Replace("${", $"{Dollar}{{", StringComparison.Ordinal)
        .Replace(@"\\", $"{Backslash}{Backslash}", StringComparison.Ordinal)
        .Replace(@"\/", $"{Backslash}/", StringComparison.Ordinal);

    public static string Remove(string text) => text.Replace(Dollar, '$').Replace(Backslash, '\\');
}

namespace Mynah.Pipelines.Woodpecker.Substitution;

/// <summary>
/// Jsonnet can copy event text into a workflow before substitution, which must not take that text's <c>${</c> or
/// escapes for the file's. So the characters that would start one travel as stand-ins.
/// </summary>
internal static class Shield
{
    // Unicode keeps these two for a program's internal use.
    private const char Dollar = '\uFDD2';
    private const char Backslash = '\uFDD3';

    public static string Raise(string text) => text
        .Replace("$$", $"{Dollar}{Dollar}", StringComparison.Ordinal)
        .Replace("${", $"{Dollar}{{", StringComparison.Ordinal)
        .Replace(@"\\", $"{Backslash}{Backslash}", StringComparison.Ordinal)
        .Replace(@"\/", $"{Backslash}/", StringComparison.Ordinal);

    public static string Lower(string text) => text.Replace(Dollar, '$').Replace(Backslash, '\\');
}

using Mynah.Pipelines.Diagnostics;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Plans;

/// <summary>The location of a value in Vault or OpenBao.</summary>
/// <param name="Integration">The name or the id under which a server knows the vault.</param>
/// <param name="Path">The path, normalized by <see cref="ParsePath"/>.</param>
/// <param name="Key">One of the keys at the path.</param>
/// <param name="Version">0 for the newest.</param>
public sealed record VaultPlace(string Integration, string Path, string Key, int Version = 0)
{
    /// <summary>The prefix of a vault secret's name. No other secret's name has this prefix.</summary>
    public const string Prefix = "vault:";

    public const int MaxPathLength = 512;
    public const int MaxKeyLength = 255;

    private const int MaxIntegrationLength = 100;

    // A proxy or a URL parser might read these as an escape, a separator or the end of the path.
    private const string NotInPaths = @"%\?#*;";

    /// <summary>The name for <c>--secret</c>, so the format has no <c>=</c>. Each location has a unique name.</summary>
    public string Name => $"{Prefix}{Integration}/{Path}{(Version > 0 ? $"?v{Version}" : "")}#{Key}";

    /// <summary>
    /// Normalizes a path, so that two paths are equal as text exactly if the vault reads the same value.
    /// </summary>
    public static Parsed<string> ParsePath(string text)
    {
        var path = text.Trim('/');
        var fault = true switch
        {
            _ when path.Length is 0 or > MaxPathLength => $"it must have 1 to {MaxPathLength} characters",
            _ when path.Any(letter => letter is < ' ' or > '~' || NotInPaths.Contains(letter)) =>
                $"it must be printable ASCII without any of {NotInPaths}",
            _ when path.Split('/').Any(part => part.Trim('.', ' ').Length == 0 || part != part.Trim()) =>
                "no part of it may be empty, be \".\" or \"..\", or have a space at its start or end",
            _ => null,
        };
        return fault is null ? path : new Problem($"{Quote(text)} is not a path in a vault: {fault}");
    }

    public static Parsed<string> ParseKey(string text) =>
        text.Length is > 0 and <= MaxKeyLength && !text.Any(char.IsControl)
            ? text
            : new Problem($"a key must have 1 to {MaxKeyLength} characters, and no control character");

    public static Parsed<string> ParseIntegration(string text) =>
        text.Length <= MaxIntegrationLength
        && text.Trim('.', ' ').Length > 0
        && !text.Any(letter => char.IsControl(letter) || letter == '/')
            ? text
            : new Problem($"an integration is named by 1 to {MaxIntegrationLength} characters, without \"/\"");
}

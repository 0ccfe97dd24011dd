using Mynah.Pipelines.Diagnostics;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Plans;

/// <summary>Where a value lies in Vault or OpenBao.</summary>
/// <param name="Integration">The name or the id under which a server knows the vault.</param>
/// <param name="Path">As <see cref="ParsePath"/> gives it.</param>
/// <param name="Key">Among those at that path.</param>
/// <param name="Version">0 for the newest.</param>
public sealed record VaultPlace(string Integration, string Path, string Key, int Version = 0)
{
    /// <summary>How the name of such a secret starts, and no other.</summary>
    public const string Prefix = "vault:";

    public const int MaxPathLength = 512;
    public const int MaxKeyLength = 255;

    private const int MaxIntegrationLength = 100;

    // A proxy or a URL parser might read these as an escape, a separator or the end of the path.
    private const string NotInPaths = @"%\?#*;";

    /// <summary>What <c>--secret</c> calls it, so it adds no <c>=</c>. Different places never share a name.</summary>
    public string Name => $"{Prefix}{Integration}/{Path}{(Version > 0 ? $"?v{Version}" : "")}#{Key}";

    /// <summary>A path has one spelling, so comparing its text is comparing what the vault would read.</summary>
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

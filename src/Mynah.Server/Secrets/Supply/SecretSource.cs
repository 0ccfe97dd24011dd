using Mynah.Pipelines.Images;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Secrets.Stored;
using Mynah.Server.Secrets.Vaults;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Server.Secrets.Supply;

/// <summary>Where one value is stored, and the rules that every use of the value must satisfy.</summary>
internal sealed record SecretSource(IReadOnlyList<SecretRule> Rules)
{
    /// <summary>Null if the workflow refers to a vault path directly.</summary>
    public StoredSecret? Secret { get; init; }

    public string Key { get; init; } = StoredSecret.OnlyKey;

    /// <summary>Null if the value is stored in the database.</summary>
    public VaultDocument? Document { get; init; }

    public static SecretSource Refused(string name, string why) => new([new SecretRule(name) { Refusal = why }]);

    /// <summary>Returns a refusal that completes "the secret NAME …", or null if the use is allowed.</summary>
    /// <param name="kind">The pipeline's event.</param>
    /// <param name="guardedImage">The step's image, if the step was planned to run nothing else.</param>
    public string? WhyNot(EventKind kind, string? guardedImage) => Rules
        .Select(rule => rule switch
        {
            { Refusal: { } refusal } => refusal,
            _ when !rule.Allows(kind) => $"is not available on {kind.Name()} events",
            { Images.Count: 0 } => null,
            _ when guardedImage is null => "is kept for certain plugins",
            _ when !ImageName.IsListed(guardedImage, rule.Images) =>
                $"is not available to the image {Quote(guardedImage)}",
            _ => null,
        })
        .FirstOrDefault(refusal => refusal is not null);
}

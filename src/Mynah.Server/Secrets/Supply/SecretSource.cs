using Mynah.Pipelines.Images;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Secrets.Stored;
using Mynah.Server.Secrets.Vaults;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Server.Secrets.Supply;

/// <summary>Where one value lies, and the rules that a use of it must all keep.</summary>
internal sealed record SecretSource(IReadOnlyList<SecretRule> Rules)
{
    /// <summary>Null if the workflow names a place in a vault itself.</summary>
    public StoredSecret? Secret { get; init; }

    public string Key { get; init; } = StoredSecret.OnlyKey;

    /// <summary>Null if the value is stored here.</summary>
    public VaultDocument? Document { get; init; }

    public static SecretSource Refused(string name, string why) => new([new SecretRule(name) { Refusal = why }]);

    /// <summary>Completes "the secret NAME …"; null if it may be used.</summary>
    /// <param name="kind">The pipeline's event.</param>
    /// <param name="guardedImage">The step's image, if it was planned to run nothing but that.</param>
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

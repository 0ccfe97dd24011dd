using System.Text.Json.Serialization;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Plans;

/// <summary>
/// The value of an environment variable: text, and references that are resolved when the step starts.
/// </summary>
public sealed record Value(IReadOnlyList<ValuePart> Parts)
{
    public static Value Of(string text) => new([new TextPart(text)]);

    public static Value Of(ValuePart part) => new([part]);

    public static Value Of(Fact fact) => new([new FactPart(fact)]);

    /// <summary>The whole value if it is plain text; otherwise null.</summary>
    public string? Text => Parts.All(part => part is TextPart)
        ? string.Concat(Parts.Cast<TextPart>().Select(part => part.Text))
        : null;
}

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(TextPart), "text")]
[JsonDerivedType(typeof(SecretPart), "secret")]
[JsonDerivedType(typeof(VariablePart), "variable")]
[JsonDerivedType(typeof(OutputPart), "output")]
[JsonDerivedType(typeof(IdTokenPart), "id_token")]
[JsonDerivedType(typeof(FactPart), "fact")]
public abstract record ValuePart
{
    /// <summary>Whether the part is inside a JSON string, so that its value must be escaped.</summary>
    public bool InJson { get; init; }
}

public sealed record TextPart(string Text) : ValuePart;

/// <summary>A secret, whose name is case-insensitive. The secret must exist.</summary>
public sealed record SecretPart(string Name, SourceSpan Source) : ValuePart
{
    /// <summary>Compares secret names. Only vault locations are case-sensitive, as they are in the vault.</summary>
    public static IEqualityComparer<string> Names { get; } = EqualityComparer<string>.Create(
        (left, right) => left == right
            || (!NamesVault(left) && !NamesVault(right) && StringComparer.OrdinalIgnoreCase.Equals(left, right)),
        StringComparer.OrdinalIgnoreCase.GetHashCode);

    /// <summary>Set if the config names a vault location. The location is then the secret's name.</summary>
    public VaultPlace? Vault { get; init; }

    private static bool NamesVault(string? name) =>
        name?.StartsWith(VaultPlace.Prefix, StringComparison.Ordinal) == true;
}

/// <summary>A project variable, masked like a secret. A missing variable is empty.</summary>
public sealed record VariablePart(string Name) : ValuePart;

/// <summary>An output of an earlier step, or of a workflow that this workflow depends on.</summary>
public sealed record OutputPart(string Name, SourceSpan Source) : ValuePart;

/// <summary>An OpenID Connect token, which the server signs for each attempt of the step.</summary>
/// <param name="Name">The token's name, which is unique in its step.</param>
/// <param name="Audiences">At least one audience.</param>
/// <param name="Lifetime">Counted from the start of the attempt.</param>
/// <param name="Source">Where the config requests the token.</param>
public sealed record IdTokenPart(string Name, IReadOnlyList<string> Audiences, TimeSpan Lifetime, SourceSpan Source)
    : ValuePart
{
    public static List<IdTokenPart> Of(Step step) =>
        [.. step.Environment.Values.SelectMany(value => value.Parts).OfType<IdTokenPart>().DistinctBy(one => one.Name)];
}

public sealed record FactPart(Fact Fact) : ValuePart;

/// <summary>A value that only the runner knows.</summary>
public enum Fact
{
    /// <summary>The checkout's absolute path, as the step sees it.</summary>
    Workspace,
    Machine,

    /// <summary>Such as <c>linux/amd64</c>.</summary>
    Platform,

    /// <summary>The step's start, in seconds since 1970.</summary>
    Now,

    /// <summary><c>failure</c> if the step sees a failure, else <c>success</c>.</summary>
    Status,

    /// <summary>The path of the file to which the step may write outputs.</summary>
    OutputFile,
}

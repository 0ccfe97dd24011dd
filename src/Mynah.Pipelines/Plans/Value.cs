using System.Text.Json.Serialization;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Plans;

/// <summary>
/// The value of an environment variable: text, with gaps for what is known only when the step starts.
/// </summary>
public sealed record Value(IReadOnlyList<ValuePart> Parts)
{
    public static Value Of(string text) => new([new TextPart(text)]);

    public static Value Of(ValuePart part) => new([part]);

    public static Value Of(Fact fact) => new([new FactPart(fact)]);

    /// <summary>The whole value, if it has no gaps.</summary>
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
    /// <summary>The gap stands between the quotes of a JSON string, so what fills it is escaped.</summary>
    public bool InJson { get; init; }
}

public sealed record TextPart(string Text) : ValuePart;

/// <summary>A secret, named in any letter case. It must exist.</summary>
public sealed record SecretPart(string Name, SourceSpan Source) : ValuePart
{
    /// <summary>Letter case counts only in the name of a place in a vault, as it does there.</summary>
    public static IEqualityComparer<string> Names { get; } = EqualityComparer<string>.Create(
        (left, right) => left == right
            || (!NamesVault(left) && !NamesVault(right) && StringComparer.OrdinalIgnoreCase.Equals(left, right)),
        StringComparer.OrdinalIgnoreCase.GetHashCode);

    /// <summary>Set if the file names a place in a vault, whose name the secret then has.</summary>
    public VaultPlace? Vault { get; init; }

    private static bool NamesVault(string? name) =>
        name?.StartsWith(VaultPlace.Prefix, StringComparison.Ordinal) == true;
}

/// <summary>A variable of the project, masked like a secret. One that does not exist is empty.</summary>
public sealed record VariablePart(string Name) : ValuePart;

/// <summary>What an earlier step, or a workflow that this one depends on, wrote to its output file.</summary>
public sealed record OutputPart(string Name, SourceSpan Source) : ValuePart;

/// <summary>An OpenID Connect token, which the server signs for each attempt of the step.</summary>
/// <param name="Name">Unique in its step.</param>
/// <param name="Audiences">Whom it is meant for; at least one.</param>
/// <param name="Lifetime">From the start of the attempt.</param>
/// <param name="Source">Where it is asked for.</param>
public sealed record IdTokenPart(string Name, IReadOnlyList<string> Audiences, TimeSpan Lifetime, SourceSpan Source)
    : ValuePart
{
    public static List<IdTokenPart> Of(Step step) =>
        [.. step.Environment.Values.SelectMany(value => value.Parts).OfType<IdTokenPart>().DistinctBy(one => one.Name)];
}

public sealed record FactPart(Fact Fact) : ValuePart;

/// <summary>What only the runner knows.</summary>
public enum Fact
{
    /// <summary>The checkout's absolute path, as the step sees it.</summary>
    Workspace,
    Machine,

    /// <summary>Such as <c>linux/amd64</c>.</summary>
    Platform,

    /// <summary>The step's start, in seconds since 1970.</summary>
    Now,

    /// <summary><c>failure</c> if the step sees one, else <c>success</c>.</summary>
    Status,

    /// <summary>The path of the file to which the step may write outputs.</summary>
    OutputFile,
}

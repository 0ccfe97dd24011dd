using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>
/// A variable for <c>from_variable</c>. It selects a key of a secret, depending on the branch, tag or ref.
/// </summary>
public sealed record VariableInfo
{
    public required long Id { get; init; }

    public required SecretLevel Level { get; init; }

    /// <summary>The path of the owning group or repository; empty at the global level.</summary>
    public required string Owner { get; init; }

    public required string Name { get; init; }

    /// <summary>The first value whose condition matches is used.</summary>
    public required IReadOnlyList<VariableValue> Values { get; init; }

    /// <summary>In a list that includes inherited entries: whether a nearer level has the same name.</summary>
    public bool Overridden { get; init; }
}

/// <summary>
/// In an update, omitted members stay unchanged, and a different <paramref name="Name"/> renames the variable.
/// </summary>
public sealed record VariableInput(string? Name = null, IReadOnlyList<VariableValue>? Values = null);

/// <param name="SecretName">The secret, which need not exist yet.</param>
/// <param name="SecretVar">The key; omitted for a secret with a single value.</param>
/// <param name="When">If omitted, the value always matches.</param>
public sealed record VariableValue(string? SecretName = null, string? SecretVar = null, VariableWhen? When = null);

/// <summary>Agola's <c>when</c> in its long form. The condition holds if any member matches.</summary>
public sealed record VariableWhen(RefPatterns? Branch = null, RefPatterns? Tag = null, RefPatterns? Ref = null);

/// <summary>Names, or regular expressions between two <c>/</c> or two <c>#</c>.</summary>
public sealed record RefPatterns(IReadOnlyList<string>? Include = null, IReadOnlyList<string>? Exclude = null);

/// <summary>
/// The source of a variable's value. <c>GET /api/repos/{id}/effective-variables</c> lists the sources for one of
/// <c>?branch=</c>, <c>?tag=</c> and <c>?ref=</c>, optionally with <c>?event=</c> and <c>?fork=true</c>.
/// </summary>
public sealed record EffectiveVariable
{
    public required string Name { get; init; }

    public required SecretLevel Level { get; init; }

    public required string Owner { get; init; }

    /// <summary>The zero-based index of the value that matched.</summary>
    public int? Index { get; init; }

    public string? SecretName { get; init; }

    public string? SecretVar { get; init; }

    /// <summary>The level at which the secret was found.</summary>
    public SecretLevel? SecretLevel { get; init; }

    public string? SecretOwner { get; init; }

    public required bool HasValue { get; init; }

    /// <summary>Why the variable is empty.</summary>
    public string? Reason { get; init; }

    /// <summary>For each value before the matching value: why it did not match.</summary>
    public required IReadOnlyList<string> Passed { get; init; }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<VariableInfo>))]
[JsonSerializable(typeof(VariableInput))]
[JsonSerializable(typeof(List<EffectiveVariable>))]
internal sealed partial class VariableJson : JsonSerializerContext;

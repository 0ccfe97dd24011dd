using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>What <c>from_variable</c> reads: a key of a secret, chosen by the branch, tag or ref.</summary>
public sealed record VariableInfo
{
    public required long Id { get; init; }

    public required SecretLevel Level { get; init; }

    /// <summary>The path of its group or repository; empty for a global one.</summary>
    public required string Owner { get; init; }

    public required string Name { get; init; }

    /// <summary>The first whose condition matches counts.</summary>
    public required IReadOnlyList<VariableValue> Values { get; init; }

    /// <summary>In a list with those inherited: a nearer one has the same name.</summary>
    public bool Overridden { get; init; }
}

/// <summary>In a change, what is left out stays as it is, and another <paramref name="Name"/> renames.</summary>
public sealed record VariableInput(string? Name = null, IReadOnlyList<VariableValue>? Values = null);

/// <param name="SecretName">It need not exist yet.</param>
/// <param name="SecretVar">The key; left out for a secret with one value.</param>
/// <param name="When">Left out, it always matches.</param>
public sealed record VariableValue(string? SecretName = null, string? SecretVar = null, VariableWhen? When = null);

/// <summary>Agola's <c>when</c> in its long form. Its members are alternatives.</summary>
public sealed record VariableWhen(RefPatterns? Branch = null, RefPatterns? Tag = null, RefPatterns? Ref = null);

/// <summary>Names, or regular expressions between two <c>/</c> or two <c>#</c>.</summary>
public sealed record RefPatterns(IReadOnlyList<string>? Include = null, IReadOnlyList<string>? Exclude = null);

/// <summary>
/// Where a variable's value would come from. <c>GET /api/repos/{id}/effective-variables</c> lists these for one of
/// <c>?branch=</c>, <c>?tag=</c> and <c>?ref=</c>, with <c>?event=</c> and <c>?fork=true</c> if wanted.
/// </summary>
public sealed record EffectiveVariable
{
    public required string Name { get; init; }

    public required SecretLevel Level { get; init; }

    public required string Owner { get; init; }

    /// <summary>Which of its values matched, from 0.</summary>
    public int? Index { get; init; }

    public string? SecretName { get; init; }

    public string? SecretVar { get; init; }

    /// <summary>Where that secret was found.</summary>
    public SecretLevel? SecretLevel { get; init; }

    public string? SecretOwner { get; init; }

    public required bool HasValue { get; init; }

    /// <summary>Why it is empty.</summary>
    public string? Reason { get; init; }

    /// <summary>Why each value before the one that matched did not.</summary>
    public required IReadOnlyList<string> Passed { get; init; }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<VariableInfo>))]
[JsonSerializable(typeof(VariableInput))]
[JsonSerializable(typeof(List<EffectiveVariable>))]
internal sealed partial class VariableJson : JsonSerializerContext;

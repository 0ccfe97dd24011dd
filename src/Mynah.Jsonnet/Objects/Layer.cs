using Mynah.Jsonnet.Evaluation;
using Mynah.Jsonnet.Expressions;

namespace Mynah.Jsonnet.Objects;

/// <summary>One operand of an object sum: <c>a + b</c> has the layers of a, then the layers of b.</summary>
internal sealed class Layer(Dictionary<string, Field> fields)
{
    public Dictionary<string, Field> Fields => fields;

    /// <summary>The scope that encloses the object literal.</summary>
    public Scope? Outer { get; init; }

    public Binding[] Locals { get; init; } = [];

    public Assertion[] Assertions { get; init; } = [];

    /// <summary>
    /// A field that <c>std.objectRemoveKey</c> removed from the <see cref="RemovalReach"/> layers below this layer.
    /// Those layers still see the field through <c>super</c>. Layers that are later added below them keep their own
    /// field.
    /// </summary>
    public string? Removed { get; init; }

    public int RemovalReach { get; init; }
}

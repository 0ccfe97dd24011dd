using Mynah.Jsonnet.Evaluation;
using Mynah.Jsonnet.Expressions;

namespace Mynah.Jsonnet.Objects;

/// <summary>One operand of the sum that an object is: <c>a + b</c> has the layers of a, then those of b.</summary>
internal sealed class Layer(Dictionary<string, Field> fields)
{
    public Dictionary<string, Field> Fields => fields;

    /// <summary>The variables around the object literal.</summary>
    public Scope? Outer { get; init; }

    public Binding[] Locals { get; init; } = [];

    public Assertion[] Assertions { get; init; } = [];

    /// <summary>
    /// A field that <c>std.objectRemoveKey</c> took out of the <see cref="RemovalReach"/> layers below this one.
    /// Those layers still see it through <c>super</c>, and layers added further down later keep theirs.
    /// </summary>
    public string? Removed { get; init; }

    public int RemovalReach { get; init; }
}

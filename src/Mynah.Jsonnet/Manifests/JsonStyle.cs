namespace Mynah.Jsonnet.Manifests;

/// <summary>The whitespace and keywords of a JSON-like notation.</summary>
internal sealed record JsonStyle(string Indent, string NewLine, string Colon = ": ", string Comma = ",")
{
    /// <summary>The result of a program.</summary>
    public static JsonStyle Output { get; } = new("   ", "\n") { SpacesEmpty = true };

    /// <summary>A value as part of a string.</summary>
    public static JsonStyle Inline { get; } = new("", "", Comma: ", ") { SpacesEmpty = true };

    public static JsonStyle Python { get; } =
        new("", "", Comma: ", ") { Null = "None", True = "True", False = "False" };

    /// <summary>Whether an empty array is <c>[ ]</c>, rather than brackets around an empty line.</summary>
    public bool SpacesEmpty { get; private init; }

    public string Null { get; private init; } = "null";

    public string True { get; private init; } = "true";

    public string False { get; private init; } = "false";
}

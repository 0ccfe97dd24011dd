namespace Mynah.Jsonnet;

/// <summary>A one-based position and its enclosing construct, such as <c>field "runs"</c>.</summary>
public sealed record JsonnetFrame(string File, int Line, int Column, string? Context);

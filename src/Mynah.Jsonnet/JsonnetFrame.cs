namespace Mynah.Jsonnet;

/// <summary>A place, counted from 1, and what it lies in, such as <c>field "runs"</c>.</summary>
public sealed record JsonnetFrame(string File, int Line, int Column, string? Context);

namespace Mynah.Jsonnet;

/// <summary>The JSON, as the <c>jsonnet</c> command prints it but without the last newline, or an error.</summary>
public sealed record JsonnetResult(string? Json, JsonnetError? Error);

namespace Mynah.Jsonnet;

/// <summary>Either the JSON, as the <c>jsonnet</c> command prints it but for the last line end, or an error.</summary>
public sealed record JsonnetResult(string? Json, JsonnetError? Error);

namespace Mynah.Jsonnet;

/// <param name="Message">The error message, without its position.</param>
/// <param name="Stack">Innermost first and never empty. A long stack is shortened in the middle.</param>
public sealed record JsonnetError(string Message, IReadOnlyList<JsonnetFrame> Stack);

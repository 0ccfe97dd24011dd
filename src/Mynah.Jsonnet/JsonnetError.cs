namespace Mynah.Jsonnet;

/// <param name="Message">What went wrong, without its place.</param>
/// <param name="Stack">Innermost first and never empty. A long stack is shortened in the middle.</param>
public sealed record JsonnetError(string Message, IReadOnlyList<JsonnetFrame> Stack);

namespace Mynah.Server.Doctor;

/// <summary>The outcome of one check.</summary>
/// <param name="Subject">What was checked.</param>
/// <param name="Text">What was found.</param>
/// <param name="Remedy">How to mend it; null if all is well.</param>
public sealed record Finding(string Subject, string Text, string? Remedy = null);

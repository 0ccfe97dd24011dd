namespace Mynah.Server.Admin.Doctor;

/// <summary>The outcome of one check.</summary>
/// <param name="Subject">What was checked.</param>
/// <param name="Text">What was found.</param>
/// <param name="Remedy">How to fix the problem; null if there is none.</param>
public sealed record Finding(string Subject, string Text, string? Remedy = null);

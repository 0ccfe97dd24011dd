namespace Mynah.Pipelines.Reports;

/// <summary>What a step's tests came to. Secrets in it are masked.</summary>
/// <param name="Tests">All of them, skipped ones too.</param>
/// <param name="Failed">Those whose checks failed.</param>
/// <param name="Errors">Those that broke in another way.</param>
/// <param name="Skipped">Those that did not run.</param>
/// <param name="Seconds">Their times added up.</param>
/// <param name="Failures">The first of those that failed or broke.</param>
/// <param name="Slowest">The slowest first.</param>
public sealed record TestReport(
    int Tests,
    int Failed,
    int Errors,
    int Skipped,
    double Seconds,
    IReadOnlyList<TestFailure> Failures,
    IReadOnlyList<TestTime> Slowest)
{
    public const int MaxFailures = 50;
    public const int MaxSlowest = 10;

    /// <summary>Such as <c>12 passed, 1 failed, 2 skipped</c>.</summary>
    public override string ToString()
    {
        (int Count, string Word)[] rest = [(Failed + Errors, "failed"), (Skipped, "skipped")];
        var shown = rest.Where(part => part.Count > 0).Select(part => $", {part.Count} {part.Word}");
        return $"{Tests - Failed - Errors - Skipped} passed{string.Concat(shown)}";
    }
}

public sealed record TestFailure(string Suite, string Name, string Message, string Details);

public sealed record TestTime(string Suite, string Name, double Seconds);

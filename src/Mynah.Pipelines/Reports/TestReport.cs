namespace Mynah.Pipelines.Reports;

/// <summary>A step's test results, with secrets masked.</summary>
/// <param name="Tests">The total, including skipped tests.</param>
/// <param name="Failed">The number of tests with failed assertions.</param>
/// <param name="Errors">The number of tests that ended with an error.</param>
/// <param name="Skipped">The number of tests that did not run.</param>
/// <param name="Seconds">The total duration.</param>
/// <param name="Failures">The first tests that failed or ended with an error.</param>
/// <param name="Slowest">The slowest tests, slowest first.</param>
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

using Mynah.Pipelines.Reports;

namespace Mynah.Runner.Reports;

/// <summary>Counts test cases, and keeps only the failed and the slowest cases that a report lists.</summary>
/// <param name="mask">Masks secrets. Runs before truncation, which could otherwise leave the start of a secret.</param>
internal sealed class TestReportBuilder(Func<string, string> mask)
{
    private const int MaxNameLength = 200;
    private const int MaxMessageLength = 400;
    private const int MaxDetailsLength = 2000;

    private readonly int[] _counts = new int[Enum.GetValues<TestOutcome>().Length];
    private readonly List<TestFailure> _failures = [];
    private readonly PriorityQueue<(string Suite, string Name), double> _slowest = new();
    private double _seconds;

    public TestReport Report => new(
        _counts.Sum(),
        _counts[(int)TestOutcome.Failed],
        _counts[(int)TestOutcome.Error],
        _counts[(int)TestOutcome.Skipped],
        Math.Round(_seconds, 3),
        _failures,
        [
            .. _slowest.UnorderedItems
                .OrderByDescending(test => test.Priority)
                .Select(test => new TestTime(Name(test.Element.Suite), Name(test.Element.Name), test.Priority)),
        ]);

    public void Add(TestCase test)
    {
        _counts[(int)test.Outcome]++;
        _seconds += test.Seconds;
        if (test.Outcome >= TestOutcome.Failed && _failures.Count < TestReport.MaxFailures)
        {
            var details = Show(test.Details, MaxDetailsLength);
            var message = test.Message.Length > 0 ? test.Message : details.Split('\n')[0];
            _failures.Add(new TestFailure(Name(test.Suite), Name(test.Name), Show(message, MaxMessageLength), details));
        }

        if (test is { Seconds: > 0, Outcome: not TestOutcome.Skipped })
        {
            _slowest.Enqueue((test.Suite, test.Name), test.Seconds);
        }

        if (_slowest.Count > TestReport.MaxSlowest)
        {
            _slowest.Dequeue();
        }
    }

    private string Name(string text) => Show(text, MaxNameLength);

    private string Show(string text, int maxLength)
    {
        var masked = mask(text);
        return masked.Length <= maxLength
            ? masked
            : masked[..(char.IsHighSurrogate(masked[maxLength - 1]) ? maxLength - 1 : maxLength)] + "…";
    }
}

using System.Text.Json;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;
using Mynah.Server.Logs;
using Mynah.Server.Runs.Lifecycle;

namespace Mynah.Server.Dispatch.Agents;

/// <summary>
/// The records of one delivery, validated, merged by step and compressed before the database is locked.
/// </summary>
/// <param name="Logs">The log chunks, by step position.</param>
/// <param name="Steps">The state changes, by step position.</param>
/// <param name="End">Set if the workflow ended.</param>
internal sealed record JournalBatch(
    Dictionary<int, LogChunk> Logs,
    Dictionary<int, StepChange> Steps,
    WorkflowReport? End)
{
    private const int MaxReasonLength = 2000;

    private static readonly long LatestTime = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();

    /// <exception cref="InvalidDataException">The bytes are not a valid journal.</exception>
    public static JournalBatch Read(ReadOnlyMemory<byte> bytes, int stepCount)
    {
        var records = Journal.Read(bytes, out var length);
        Require(length > 0 && length == bytes.Length, "it does not consist of whole records");
        Require(records.SkipLast(1).All(record => record.Kind != RecordKind.End), "it goes on after its end");
        foreach (var record in records)
        {
            Require(!record.Payload.IsEmpty, "a record is empty");
            Require(record.Time >= 0 && record.Time <= LatestTime, "a time is out of range");
            Require(record.Kind == RecordKind.End || (uint)record.Step < stepCount, "it names an unknown step");
        }

        try
        {
            return new JournalBatch(
                ByStep(records, record => record.IsLog).ToDictionary(step => step.Key, Pack),
                ByStep(records, record => record.Kind == RecordKind.Step).ToDictionary(step => step.Key, Merge),
                records[^1].Kind == RecordKind.End ? Check(records[^1].WorkflowReport) : null);
        }
        catch (JsonException error)
        {
            // The JSON error's message is left out, because it could quote the workflow's outputs.
            throw new InvalidDataException("a report is not the JSON expected", error);
        }
    }

    private static IEnumerable<IGrouping<int, JournalRecord>> ByStep(
        List<JournalRecord> records,
        Func<JournalRecord, bool> isWanted) => records.Where(isWanted).GroupBy(record => record.Step);

    private static LogChunk Pack(IEnumerable<JournalRecord> records) =>
        LogChunk.Pack(records.Select(record => new LogPiece(record.Time, record.Payload, KindOf(record))));

    private static PieceKind KindOf(JournalRecord record) => record.Kind switch
    {
        RecordKind.Output => PieceKind.Output,
        RecordKind.Command => PieceKind.Command,
        _ => PieceKind.Unmarked,
    };

    private static StepChange Merge(IEnumerable<JournalRecord> records)
    {
        var (first, last) = (records.First(), records.Last());
        var report = last.StepReport;
        var state = report.Status switch
        {
            Status.Running => RunState.Running,
            Status.Success => RunState.Success,
            Status.Failure => RunState.Failure,
            Status.Skipped => RunState.Skipped,
            Status.Killed => RunState.Killed,
            _ => throw new InvalidDataException($"a step cannot become {report.Status}"),
        };
        return new StepChange(
            state,
            report.ExitCode,
            Tidy(report.Reason),
            report.Tests,
            Started: state == RunState.Skipped ? null : first.Time,
            Finished: state is RunState.Running or RunState.Skipped ? null : last.Time);
    }

    private static WorkflowReport Check(WorkflowReport report)
    {
        Require(report.Status is Status.Success or Status.Failure or Status.Killed, "it ends with no result");
        Require(report.Outputs?.Values.All(value => value is not null) != false, "an output has no value");
        return report with { Reason = Tidy(report.Reason) };
    }

    /// <summary>Truncates a reason and replaces NUL characters, which PostgreSQL rejects in text.</summary>
    private static string? Tidy(string? reason) =>
        (reason?.Length > MaxReasonLength ? reason[..MaxReasonLength] + "…" : reason)?.Replace('\0', ' ');

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }
}

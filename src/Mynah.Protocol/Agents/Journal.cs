using System.Buffers;
using System.Buffers.Binary;
using System.Text.Json;
using Mynah.Pipelines.Reports;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Protocol.Agents;

public enum RecordKind : byte
{
    /// <summary>The next bytes of a step's log, from an agent that does not mark commands.</summary>
    Log = 1,

    /// <summary>A <see cref="StepReport"/>.</summary>
    Step = 2,

    /// <summary>A <see cref="WorkflowReport"/>. This is the last record.</summary>
    End = 3,

    /// <summary>The next bytes of a step's log. No line that starts in this record is a command.</summary>
    Output = 4,

    /// <summary>The next bytes of a step's log. The first line is a command, and the rest is output.</summary>
    Command = 5,
}

/// <param name="Kind">The payload's type.</param>
/// <param name="Step">The step's position; 0 for the end record.</param>
/// <param name="Time">Unix milliseconds, on the agent's clock.</param>
/// <param name="Payload">Bytes of a log, or JSON.</param>
public readonly record struct JournalRecord(RecordKind Kind, int Step, long Time, ReadOnlyMemory<byte> Payload)
{
    public bool IsLog => Kind is RecordKind.Log or RecordKind.Output or RecordKind.Command;

    public StepReport StepReport => JsonSerializer.Deserialize(Payload.Span, AgentJson.Default.StepReport)
        ?? throw new InvalidDataException("a step's report is empty");

    public WorkflowReport WorkflowReport => JsonSerializer.Deserialize(Payload.Span, AgentJson.Default.WorkflowReport)
        ?? throw new InvalidDataException("a workflow's report is empty");
}

public sealed record StepReport(Status Status, int? ExitCode = null, string? Reason = null, TestReport? Tests = null);

/// <param name="Status">Success, failure or killed.</param>
/// <param name="Reason">Why the workflow failed, unless a step caused the failure.</param>
/// <param name="IsSystemFault">Whether the failure was caused by the infrastructure rather than the pipeline.</param>
/// <param name="CancelsPipeline">Whether a step with <c>failure: cancel</c> failed.</param>
/// <param name="Outputs">The workflow's outputs, which may contain secrets.</param>
public sealed record WorkflowReport(
    Status Status,
    string? Reason = null,
    bool IsSystemFault = false,
    bool CancelsPipeline = false,
    IReadOnlyDictionary<string, string>? Outputs = null);

/// <summary>
/// A workflow's events and logs as one stream of records. The agent appends records to a file and sends the file by
/// offset, so the server stores each record exactly once, even after a crash or a lost connection.
/// </summary>
public static class Journal
{
    /// <summary>The payload's length (4 bytes), the kind (1), the step (4) and the time (8), little-endian.</summary>
    public const int HeaderBytes = 17;

    public const int MaxRecordBytes = 1 << 20;

    public static void Write(
        IBufferWriter<byte> journal,
        RecordKind kind,
        int step,
        long time,
        ReadOnlySpan<byte> payload)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(payload.Length, MaxRecordBytes - HeaderBytes);
        var header = journal.GetSpan(HeaderBytes);
        BinaryPrimitives.WriteInt32LittleEndian(header, payload.Length);
        header[4] = (byte)kind;
        BinaryPrimitives.WriteInt32LittleEndian(header[5..], step);
        BinaryPrimitives.WriteInt64LittleEndian(header[9..], time);
        journal.Advance(HeaderBytes);
        journal.Write(payload);
    }

    /// <summary>
    /// Reads the complete records at the start of the bytes, and stops at a truncated or invalid record.
    /// </summary>
    public static List<JournalRecord> Read(ReadOnlyMemory<byte> bytes, out int length)
    {
        var records = new List<JournalRecord>();
        for (length = 0; bytes.Length - length >= HeaderBytes;)
        {
            var header = bytes.Span[length..];
            var size = BinaryPrimitives.ReadInt32LittleEndian(header);
            var kind = (RecordKind)header[4];
            if (size < 0 || size > header.Length - HeaderBytes || kind is < RecordKind.Log or > RecordKind.Command)
            {
                break;
            }

            var step = BinaryPrimitives.ReadInt32LittleEndian(header[5..]);
            var time = BinaryPrimitives.ReadInt64LittleEndian(header[9..]);
            records.Add(new JournalRecord(kind, step, time, bytes.Slice(length + HeaderBytes, size)));
            length += HeaderBytes + size;
        }

        return records;
    }
}

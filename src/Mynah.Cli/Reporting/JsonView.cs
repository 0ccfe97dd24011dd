using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using Mynah.Pipelines.Reports;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Api;
using Mynah.Runner;

namespace Mynah.Cli.Reporting;

/// <summary>Prints a run as JSON lines.</summary>
internal sealed class JsonView : IRunView
{
    public static readonly JsonWriterOptions Options = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        SkipValidation = true,
    };

    private Utf8JsonWriter? _json;

    public bool IsLive => false;

    public void Changed(Row row, IBufferWriter<byte> output)
    {
        var json = Begin(row switch { StepRow => "step", WorkflowRow => "workflow", _ => "pipeline" }, row, output);
        json.WriteString("status", row.Status.Name());
        if (row is StepRow { ExitCode: { } code })
        {
            json.WriteNumber("exit_code", code);
        }

        if (row is StepRow { Tests: { } tests })
        {
            json.WritePropertyName("tests");
            json.WriteRawValue(JsonSerializer.SerializeToUtf8Bytes(tests, ApiJson.Of<TestReport>()));
        }

        if (row.Reason is not null)
        {
            json.WriteString("reason", row.Reason);
        }

        if (row.Fault is { } fault)
        {
            json.WriteString("fault", fault == Fault.Step ? "step" : "system");
        }

        if (row.Status.HasEnded() && row.Duration is { } duration)
        {
            json.WriteNumber("duration_ms", (long)duration.TotalMilliseconds);
        }

        End(json, output);
    }

    public void Logged(StepRow step, Line line, IBufferWriter<byte> output)
    {
        var json = line.IsStart ? Begin("log", step, output) : _json!;
        if (line.IsStart)
        {
            json.WritePropertyName("text"u8);
        }

        // Invalid UTF-8 becomes U+FFFD.
        json.WriteStringValueSegment(line.Text, line.IsEnd);
        if (line.IsEnd)
        {
            End(json, output);
        }
        else
        {
            json.Flush();
        }
    }

    public void Draw(IBufferWriter<byte> output)
    {
    }

    public void Erase(IBufferWriter<byte> output)
    {
    }

    /// <summary>Writes the matrix values, which distinguish workflows that share a name.</summary>
    public static void WriteMatrix(Utf8JsonWriter json, IReadOnlyList<KeyValuePair<string, string>> matrix)
    {
        if (matrix.Count == 0)
        {
            return;
        }

        json.WriteStartObject("matrix"u8);
        foreach (var (axis, value) in matrix)
        {
            json.WriteString(axis, value);
        }

        json.WriteEndObject();
    }

    private Utf8JsonWriter Begin(string type, Row row, IBufferWriter<byte> output)
    {
        var json = _json ??= new Utf8JsonWriter(output, Options);
        json.Reset(output);
        json.WriteStartObject();
        json.WriteString("type"u8, type);
        if (((row as StepRow)?.Workflow ?? row as WorkflowRow) is { } workflow)
        {
            json.WriteString("workflow"u8, workflow.Name);
            WriteMatrix(json, workflow.Workflow.Matrix);
        }

        if (row is StepRow)
        {
            json.WriteString("step"u8, row.Name);
        }

        return json;
    }

    private static void End(Utf8JsonWriter json, IBufferWriter<byte> output)
    {
        json.WriteEndObject();
        json.Flush();
        output.Write("\n"u8);
    }
}

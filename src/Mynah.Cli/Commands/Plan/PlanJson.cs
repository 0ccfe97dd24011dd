using System.Buffers;
using System.Text.Json;
using Mynah.Cli.Reporting;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;

namespace Mynah.Cli.Commands;

/// <summary>Formats a plan as JSON.</summary>
internal static class PlanJson
{
    public static ReadOnlySpan<byte> Write(Plan plan)
    {
        var output = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(output, JsonView.Options))
        {
            json.WriteStartObject();
            json.WriteStartArray("workflows");
            foreach (var workflow in plan.Workflows)
            {
                Write(json, plan, workflow);
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        output.Write("\n"u8);
        return output.WrittenSpan;
    }

    private static void Write(Utf8JsonWriter json, Plan plan, Workflow workflow)
    {
        Begin(json, workflow.Name, workflow.Skip, workflow.Source);
        JsonView.WriteMatrix(json, workflow.Matrix);
        WriteNames(json, "after", workflow.Needs.Select(need => plan.Workflows[need.Workflow].Name).Distinct());
        json.WriteStartArray("steps");
        foreach (var step in workflow.Steps)
        {
            Begin(json, step.Name, step.Skip, step.Source);
            json.WriteString("image", PlanText.ImageOf(workflow, step));
            WriteNames(json, "after", step.After.Select(earlier => workflow.Steps[earlier].Name));
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void Begin(Utf8JsonWriter json, string name, Skip? skip, SourceSpan source)
    {
        json.WriteStartObject();
        json.WriteString("name", name);
        json.WriteBoolean("runs", skip is null);
        json.WriteString("reason", skip is null ? null : DisplayText.Reason(skip));
        json.WriteString("source", source.ToString());
    }

    private static void WriteNames(Utf8JsonWriter json, string property, IEnumerable<string> names)
    {
        json.WriteStartArray(property);
        foreach (var name in names)
        {
            json.WriteStringValue(name);
        }

        json.WriteEndArray();
    }
}

using System.Text.Json.Serialization;
using Mynah.Pipelines.Reports;

namespace Mynah.Protocol.Api;

/// <summary>One step's <see cref="TestReport"/>.</summary>
public sealed record ReportInfo(
    long StepId,
    string Workflow,
    string Step,
    int Tests,
    int Failed,
    int Errors,
    int Skipped,
    double Seconds,
    IReadOnlyList<TestFailure> Failures,
    IReadOnlyList<TestTime> Slowest);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<ReportInfo>))]
[JsonSerializable(typeof(TestReport))]
internal sealed partial class ReportJson : JsonSerializerContext;

using Mynah.Cli.Client;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Api;

namespace Mynah.Cli.Commands;

internal static class PipelineLayouts
{
    private static readonly Layout<Part> Parts = new()
    {
        { "Workflow", part => part.Workflow.Name },
        { "Step", part => part.Step?.Name ?? Cells.Show(part.Workflow.Environ) },
        { "Status", part => part.Step?.State ?? part.Workflow.State },
        { "Time", part => part.Time },
        { "Note", part => part.Note },
    };

    public static Layout<PipelineInfo> Pipelines { get; } = new()
    {
        { "Number", pipeline => pipeline.Number },
        { "Status", pipeline => pipeline.Status },
        { "Event", pipeline => pipeline.Event },
        { "Ref", RefOf },
        { "Commit", pipeline => pipeline.Commit[..Math.Min(pipeline.Commit.Length, 8)] },
        { "Created", pipeline => Cells.Time(pipeline.Created) },
        { "Time", pipeline => Cells.Span(pipeline.Started, pipeline.Finished) },
        { "Title", pipeline => pipeline.Title },
        { "Author", pipeline => pipeline.Author, true },
        { "Started by", pipeline => pipeline.Sender, true },
        { "Repeats", pipeline => pipeline.Parent > 0 ? $"#{pipeline.Parent}" : null, true },
        { "Target", pipeline => pipeline.DeployTo, true },
        { "Variables", pipeline => pipeline.Variables, true },
        { "Reviewed by", pipeline => pipeline.ReviewedBy, true },
        { "URL", pipeline => pipeline.ForgeUrl, true },
    };

    public static string RefOf(PipelineInfo pipeline) =>
        pipeline.Ref == Commit.BranchPrefix + pipeline.Branch ? pipeline.Branch : pipeline.Ref;

    /// <summary>Prints the pipeline's details and steps. Config problems go to stderr.</summary>
    public static void Show(Call call, PipelineInfo pipeline)
    {
        Printer.One(pipeline, Pipelines, call.WantsJson);
        if (!call.WantsJson && pipeline.Workflows is [_, ..] workflows)
        {
            Messages.Result("");
            var parts = workflows.SelectMany(workflow =>
                workflow.Children.Prepend(null).Select(step => new Part(workflow, step)));
            call.Print([.. parts], Parts);
        }

        ShowErrors(pipeline);
    }

    public static void ShowErrors(PipelineInfo pipeline)
    {
        foreach (var line in pipeline.Errors.SelectMany(error => (error.Data?.Text ?? error.Message).Split('\n')))
        {
            Messages.WriteStderr(DiagnosticText.Sanitize(line) + "\n");
        }
    }

    /// <summary>A table row for a step, or for the workflow if the step is null.</summary>
    private sealed record Part(WorkflowInfo Workflow, StepInfo? Step)
    {
        public TimeSpan? Time =>
            Step is null ? Cells.Span(Workflow.Started, Workflow.Finished) : Cells.Span(Step.Started, Step.Finished);

        public string? Note => Step switch
        {
            null => Workflow.Reason,
            { Reason: null, ExitCode: not 0 } => $"exit code {Step.ExitCode}",
            _ => Step.Reason,
        };
    }
}

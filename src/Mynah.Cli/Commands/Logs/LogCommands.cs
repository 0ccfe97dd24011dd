using System.Buffers;
using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Protocol.Api;

namespace Mynah.Cli.Commands;

internal static class LogCommands
{
    private static readonly Operand Step = new("STEP", "Only this step's log, as it is: its name, or WORKFLOW/STEP");

    private static readonly Option<bool> Follow =
        Options.Flag("--follow", "Follow until the pipeline ends, and exit with its result").Alias("-f");

    public static void Build(Command logs) =>
        logs.Handle([Operand.Repository, Operand.Pipeline, Step, Follow], RunAsync);

    private static async Task RunAsync(Call call)
    {
        var (pipeline, follows) = (await call.PipelineAsync(orLatest: true), call[Follow] == true);
        if (call[Step] is { } step)
        {
            await ShowStepAsync(call, pipeline, step, follows);
        }
        else
        {
            await ShowAsync(call, pipeline, follows);
        }
    }

    /// <summary>
    /// Prints a whole pipeline in the format of <c>mynah run</c>. Ctrl-C does not cancel the pipeline.
    /// </summary>
    public static async Task ShowAsync(Call call, PipelineAddress pipeline, bool follows)
    {
        var streams = PipelineFollower.StreamsOf(call.Api, pipeline);
        var current = await streams.GetCurrentAsync(call.Cancel);
        if (current.Workflows.Count == 0)
        {
            PipelineLayouts.ShowErrors(await call.GetAsync<PipelineInfo>(pipeline.Route));
            call.ExitCode = follows ? ExitCodes.Refused : ExitCodes.Success;
            return;
        }

        using var state = new LocalState(TimeProvider.System);
        using var stdout = new StdoutWriter(state.Scratch.Path, bytes => Messages.Result(bytes.Span), call.Cancel);
        var source = SourceOf(call, pipeline, follows);
        var scratch = state.Scratch.Path;
        await using (var replay = new PipelineReplay(current.Workflows, call.WantsJson, source, stdout, scratch))
        {
            if (follows)
            {
                current = await new PipelineFollower(streams, replay, approvals: null).RunAsync(call.Cancel);
            }
            else
            {
                await replay.ShowAsync(current, call.Cancel);
                await replay.DrainAsync(call.Cancel);
            }

            var result = current.State.HasEnded() ? replay.Finish(current.State, current.DurationMs) : 0;
            call.ExitCode = follows ? result : ExitCodes.Success;
        }

        stdout.Close();
    }

    private static async Task ShowStepAsync(Call call, PipelineAddress pipeline, string name, bool follows)
    {
        if (call.WantsJson)
        {
            throw new InputException("--json is for a whole pipeline; leave out the STEP");
        }

        var step = Find(await call.GetAsync<PipelineInfo>(pipeline.Route), name);
        var source = SourceOf(call, pipeline, follows);
        if (!Libc.IsTerminal(Libc.Output))
        {
            await source(step.Id, bytes => Messages.Result(bytes.Span), call.Cancel);
            return;
        }

        using var state = new LocalState(TimeProvider.System);
        var (clean, palette) = (new ArrayBufferWriter<byte>(), Palette.For(Libc.Output));
        using var lines = new LineSplitter(state.Scratch.Path, line =>
        {
            clean.ResetWrittenCount();
            Escapes.Clean(line.Text, palette.IsOn, clean);
            clean.Write(line.IsEnd ? "\n"u8 : []);
            Messages.Result(clean.WrittenSpan);
        });
        await source(step.Id, bytes => lines.Write(bytes.Span), call.Cancel);
    }

    private static LogSource SourceOf(Call call, PipelineAddress pipeline, bool follows) => follows
        ? PipelineFollower.StreamsOf(call.Api, pipeline).LogAsync
        : (step, receive, cancel) => call.Api.DownloadAsync(pipeline.LogRoute(step) + "/download", receive, cancel);

    /// <summary>
    /// Finds a step by name, path or Woodpecker step number. Only the number can select a step within a matrix.
    /// </summary>
    private static StepInfo Find(PipelineInfo pipeline, string name)
    {
        var steps = (pipeline.Workflows ?? [])
            .SelectMany(workflow =>
                workflow.Children.Select(step => (Path: $"{workflow.Name}/{step.Name}", Step: step)))
            .ToList();
        var named = steps.FindAll(known => known.Path == name || known.Step.Name == name);
        return (named.Count > 0 ? named : steps.FindAll(known => $"{known.Step.Pid}" == name)) switch
        {
            [var only] => only.Step,
            [] => throw new InputException($"pipeline #{pipeline.Number} has no step \"{name}\"; "
                + (Spelling.Suggest(name, steps.Select(known => known.Step.Name))
                    ?? "see \"mynah pipeline show\"")),
            var several => throw new InputException($"\"{name}\" names several steps; give a path or a number: "
                + string.Join(", ", several.Take(30).Select(known => $"{known.Path} ({known.Step.Pid})"))),
        };
    }
}

using System.Threading.Channels;
using Mynah.Cli.Client;
using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>Displays a pipeline that runs on a server until the pipeline ends.</summary>
/// <param name="streams">The pipeline's status and log streams.</param>
/// <param name="replay">Displays the pipeline.</param>
/// <param name="approvals">Null to wait, without a time limit, for other users to approve.</param>
internal sealed class PipelineFollower(LiveStreams streams, PipelineReplay replay, RemoteApprovals? approvals)
{
    // Shorter waits are not reported, because an idle agent takes a workflow within milliseconds.
    private static readonly TimeSpan WaitNoticeDelay = TimeSpan.FromSeconds(3);

    private readonly HashSet<string> _reported = [];

    public static LiveStreams StreamsOf(ApiClient api, PipelineAddress pipeline) =>
        new(api, pipeline.Repository, pipeline.Number, TimeProvider.System)
        {
            Interrupted = error => Messages.Warning(
                $"{error.Message}; trying again for up to {LiveStreams.RetryTimeout.TotalMinutes} minutes"),
        };

    /// <summary>
    /// Returns the pipeline's state once it ends, or once it only waits for approvals that were not given.
    /// </summary>
    public async Task<PipelineStanding> RunAsync(CancellationToken cancel)
    {
        // Each update holds the full state, so only the newest is kept while logs are being printed.
        var updates = Channel.CreateBounded<PipelineStanding>(
            new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });
        using var end = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var watching = WatchAsync(updates.Writer, end.Token);
        try
        {
            return await ShowAsync(updates.Reader, end.Token);
        }
        finally
        {
            await end.CancelAsync();
            await watching;
            if (approvals is not null)
            {
                await approvals.WithdrawAsync();
            }
        }
    }

    private async Task<PipelineStanding> ShowAsync(ChannelReader<PipelineStanding> updates, CancellationToken cancel)
    {
        var next = NextAsync(updates, cancel);
        while (true)
        {
            var pipeline = await next;
            await replay.ShowAsync(pipeline, cancel);
            if (pipeline.State.HasEnded())
            {
                return pipeline;
            }

            next = NextAsync(updates, cancel);
            var answered = approvals?.AnswerAsync(pipeline, cancel) ?? Task.CompletedTask;
            if (await Task.WhenAny(next, answered) == answered)
            {
                await answered;
                if (approvals?.AreAllUnapproved(pipeline) == true)
                {
                    return pipeline;
                }

                if (await Task.WhenAny(next, Task.Delay(WaitNoticeDelay, cancel)) != next)
                {
                    await ReportWaitingAsync(pipeline);
                }
            }
        }
    }

    private async Task ReportWaitingAsync(PipelineStanding pipeline)
    {
        var waiting = pipeline.Workflows.Index()
            .Where(entry => entry.Item is { State: RunState.Pending, Reason: not null })
            .ToList();
        var queued = waiting.FindAll(entry => entry.Item.IsQueued);
        foreach (var (id, workflow) in queued.Count == 0 && pipeline.State == RunState.Pending ? waiting : queued)
        {
            var note = $"{DisplayText.Title(replay.Plan.Workflows[id])} is {workflow.Reason}";
            if (_reported.Add(note))
            {
                await replay.NoteAsync(note);
            }
        }
    }

    private static async Task<PipelineStanding> NextAsync(
        ChannelReader<PipelineStanding> updates,
        CancellationToken cancel) =>
        await updates.WaitToReadAsync(cancel)
            ? await updates.ReadAsync(cancel)
            : throw new IOException("the pipeline was deleted");

    private async Task WatchAsync(ChannelWriter<PipelineStanding> updates, CancellationToken cancel)
    {
        try
        {
            await streams.WatchAsync(pipeline => updates.TryWrite(pipeline), cancel);
            updates.Complete();
        }
        catch (Exception error)
        {
            updates.Complete(error);
        }
    }
}

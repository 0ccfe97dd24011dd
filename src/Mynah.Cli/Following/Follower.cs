using System.Threading.Channels;
using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Following;

/// <summary>Shows a pipeline on a server until it ends.</summary>
/// <param name="streams">The pipeline's.</param>
/// <param name="replay">Where it is shown.</param>
/// <param name="approvals">Null to wait for others to approve, however long that takes.</param>
internal sealed class Follower(LiveStreams streams, Replay replay, Approvals? approvals)
{
    // An idle agent takes a workflow within milliseconds, and nobody wants to hear of that wait.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    private readonly HashSet<string> _told = [];

    public static LiveStreams StreamsOf(ApiClient api, PipelineAddress pipeline) =>
        new(api, pipeline.Repository, pipeline.Number, TimeProvider.System)
        {
            Interrupted = error => Messages.Warning(
                $"{error.Message}; trying again for up to {LiveStreams.Patience.TotalMinutes} minutes"),
        };

    /// <summary>Gives how it stood when it ended, or when all that was left waited for an approval not given.</summary>
    public async Task<PipelineStanding> RunAsync(CancellationToken cancel)
    {
        // Each standing replaces the one before, so only the newest is worth keeping while logs are shown.
        var news = Channel.CreateBounded<PipelineStanding>(
            new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });
        using var end = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var watching = WatchAsync(news.Writer, end.Token);
        try
        {
            return await ShowAsync(news.Reader, end.Token);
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

    private async Task<PipelineStanding> ShowAsync(ChannelReader<PipelineStanding> news, CancellationToken cancel)
    {
        var next = NextAsync(news, cancel);
        while (true)
        {
            var pipeline = await next;
            await replay.ShowAsync(pipeline, cancel);
            if (pipeline.State.HasEnded())
            {
                return pipeline;
            }

            next = NextAsync(news, cancel);
            var settled = approvals?.AnswerAsync(pipeline, cancel) ?? Task.CompletedTask;
            if (await Task.WhenAny(next, settled) == settled)
            {
                await settled;
                if (approvals?.AreAllWithheld(pipeline) == true)
                {
                    return pipeline;
                }

                if (await Task.WhenAny(next, Task.Delay(Grace, cancel)) != next)
                {
                    await TellOfWaitsAsync(pipeline);
                }
            }
        }
    }

    private async Task TellOfWaitsAsync(PipelineStanding pipeline)
    {
        var waiting = pipeline.Workflows.Index()
            .Where(entry => entry.Item is { State: RunState.Pending, Reason: not null })
            .ToList();
        var queued = waiting.FindAll(entry => entry.Item.IsQueued);
        foreach (var (id, workflow) in queued.Count == 0 && pipeline.State == RunState.Pending ? waiting : queued)
        {
            var note = $"{Wording.Title(replay.Plan.Workflows[id])} is {workflow.Reason}";
            if (_told.Add(note))
            {
                await replay.NoteAsync(note);
            }
        }
    }

    private static async Task<PipelineStanding> NextAsync(
        ChannelReader<PipelineStanding> news,
        CancellationToken cancel) =>
        await news.WaitToReadAsync(cancel)
            ? await news.ReadAsync(cancel)
            : throw new IOException("the pipeline was deleted");

    private async Task WatchAsync(ChannelWriter<PipelineStanding> news, CancellationToken cancel)
    {
        try
        {
            await streams.WatchAsync(pipeline => news.TryWrite(pipeline), cancel);
            news.Complete();
        }
        catch (Exception error)
        {
            news.Complete(error);
        }
    }
}

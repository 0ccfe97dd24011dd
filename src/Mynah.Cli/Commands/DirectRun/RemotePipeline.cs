using System.Net;
using Mynah.Cli.Client;
using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>Follows a direct run like a local run: shows progress, asks for approvals, and cancels on Ctrl-C.</summary>
internal sealed class RemotePipeline(ApiClient api, StartedRun run, bool asJson, bool approvesAll)
{
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(30);

    /// <summary>Returns the exit code.</summary>
    public async Task<int> FollowAsync(string scratch, CancellationToken cancel)
    {
        using var stdout = new StdoutWriter(scratch, bytes => Messages.Result(bytes.Span), cancel);
        var exitCode = run.Pipeline is { } pipeline
            ? await ShowAsync(pipeline, stdout, scratch, cancel)
            : await ShowNothingAsync(stdout, scratch);
        stdout.Close();
        return exitCode;
    }

    private async Task<int> ShowNothingAsync(StdoutWriter stdout, string scratch)
    {
        await using var replay =
            new PipelineReplay(run.Info.Plan!, asJson, (_, _, _) => Task.CompletedTask, stdout, scratch);
        await replay.ShowAsync(new PipelineStanding(RunState.Success, null, run.Info.Plan!), CancellationToken.None);
        return replay.Finish(RunState.Success);
    }

    private async Task<int> ShowAsync(
        PipelineAddress pipeline,
        StdoutWriter stdout,
        string scratch,
        CancellationToken cancel)
    {
        Messages.Note($"started {run.Info.Url}");
        var streams = PipelineFollower.StreamsOf(api, pipeline);
        Task PostAsync(string action, CancellationToken stop) =>
            streams.RetryAsync(() => api.SendAsync(HttpMethod.Post, $"{pipeline.Route}/{action}", null, stop), stop);

        await using var replay = new PipelineReplay(run.Info.Plan!, asJson, streams.LogAsync, stdout, scratch);
        using var approvals =
            new RemoteApprovals((id, stop) => PostAsync($"approve?workflow={id}", stop), replay, approvesAll);
        try
        {
            var end = await new PipelineFollower(streams, replay, approvals).RunAsync(cancel);
            return replay.Finish(end.State, end.DurationMs);
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
            await StopAsync(stop => PostAsync("cancel", stop), new PipelineFollower(streams, replay, approvals: null));
            return replay.Finish(RunState.Killed);
        }
        catch (ServerException error)
        {
            throw new IOException($"{error.Message}; the run goes on at {run.Info.Url}", error);
        }
    }

    /// <summary>Cancels the run, and shows how its steps end.</summary>
    private async Task StopAsync(Func<CancellationToken, Task> cancelRun, PipelineFollower follower)
    {
        using var deadline = new CancellationTokenSource(StopTimeout);
        var problem = "could not be cancelled";
        try
        {
            try
            {
                await cancelRun(deadline.Token);
            }
            catch (ServerException error) when (error.Status == HttpStatusCode.BadRequest)
            {
                // The run finished before the request arrived.
            }

            problem = "was cancelled, but has not stopped yet";
            await follower.RunAsync(deadline.Token);
        }
        catch (Exception error) when (error is ServerException or OperationCanceledException)
        {
            Messages.Warning($"the run {problem}; see {run.Info.Url}");
        }
    }
}

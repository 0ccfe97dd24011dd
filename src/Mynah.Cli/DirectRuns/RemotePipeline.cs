using System.Net;
using Mynah.Cli.Following;
using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.DirectRuns;

/// <summary>Stays with a direct run as with a local one: shows it, gives approvals, and stops it on Ctrl-C.</summary>
internal sealed class RemotePipeline(ApiClient api, StartedRun run, bool asJson, bool approvesAll)
{
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(30);

    /// <summary>Gives the exit code.</summary>
    public async Task<int> FollowAsync(string scratch, CancellationToken cancel)
    {
        using var outlet = new Outlet(scratch, bytes => Messages.Result(bytes.Span), cancel);
        var exitCode = run.Pipeline is { } pipeline
            ? await ShowAsync(pipeline, outlet, scratch, cancel)
            : await ShowNothingAsync(outlet, scratch);
        outlet.Close();
        return exitCode;
    }

    private async Task<int> ShowNothingAsync(Outlet outlet, string scratch)
    {
        await using var replay = new Replay(run.Info.Plan!, asJson, (_, _, _) => Task.CompletedTask, outlet, scratch);
        await replay.ShowAsync(new PipelineStanding(RunState.Success, null, run.Info.Plan!), CancellationToken.None);
        return replay.Finish(RunState.Success);
    }

    private async Task<int> ShowAsync(PipelineAddress pipeline, Outlet outlet, string scratch, CancellationToken cancel)
    {
        Messages.Note($"started {run.Info.Url}");
        var streams = Follower.StreamsOf(api, pipeline);
        Task PostAsync(string action, CancellationToken stop) =>
            streams.PersistAsync(() => api.SendAsync(HttpMethod.Post, $"{pipeline.Route}/{action}", null, stop), stop);

        await using var replay = new Replay(run.Info.Plan!, asJson, streams.LogAsync, outlet, scratch);
        using var approvals =
            new Approvals((id, stop) => PostAsync($"approve?workflow={id}", stop), replay, approvesAll);
        try
        {
            var end = await new Follower(streams, replay, approvals).RunAsync(cancel);
            return replay.Finish(end.State, end.DurationMs);
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
            await StopAsync(stop => PostAsync("cancel", stop), new Follower(streams, replay, approvals: null));
            return replay.Finish(RunState.Killed);
        }
        catch (ServerException error)
        {
            throw new IOException($"{error.Message}; the run goes on at {run.Info.Url}", error);
        }
    }

    /// <summary>Cancels it, and shows how its steps end.</summary>
    private async Task StopAsync(Func<CancellationToken, Task> cancelRun, Follower follower)
    {
        using var patience = new CancellationTokenSource(StopPatience);
        var problem = "could not be cancelled";
        try
        {
            try
            {
                await cancelRun(patience.Token);
            }
            catch (ServerException error) when (error.Status == HttpStatusCode.BadRequest)
            {
                // It has just ended by itself.
            }

            problem = "was cancelled, but has not stopped yet";
            await follower.RunAsync(patience.Token);
        }
        catch (Exception error) when (error is ServerException or OperationCanceledException)
        {
            Messages.Warning($"the run {problem}; see {run.Info.Url}");
        }
    }
}

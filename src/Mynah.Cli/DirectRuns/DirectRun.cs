using System.Security.Cryptography;
using System.Text;
using Mynah.Cli.Connecting;
using Mynah.Cli.Following;
using Mynah.Cli.Planning;
using Mynah.Cli.Projects;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;
using Mynah.Runner.Git;

namespace Mynah.Cli.DirectRuns;

/// <param name="Pipeline">Null if filters left nothing to run.</param>
/// <param name="Info">What the server said of it.</param>
internal sealed record StartedRun(PipelineAddress? Pipeline, DirectRunInfo Info);

/// <summary>Has a server make a pipeline of a project as it is now.</summary>
internal sealed class DirectRun(Connection server, ApiClient api, Project project, Trigger trigger)
{
    private const string Runs = "/api/user/direct-runs";

    /// <summary>Shows the config's warnings, or refuses with all its problems.</summary>
    /// <param name="snapshot">How the project's files are taken.</param>
    /// <param name="asked">All but the repository, the snapshot and the trigger.</param>
    /// <param name="cancel">It is not heeded once the server has been asked to start.</param>
    public async Task<StartedRun> StartAsync(Snapshot snapshot, DirectRunRequest asked, CancellationToken cancel)
    {
        if (!project.HasConfig)
        {
            // Before the snapshot: a command typed in the wrong place must not send a whole home folder first.
            PlanMaker.Make(project, new PlanRequest(project.Files, trigger)
            {
                ConfigPaths = project.ConfigPaths,
            });
        }

        try
        {
            var repository = await api.CallAsync<RepositoryInfo>(
                HttpMethod.Post,
                Runs + "/repository",
                ApiClient.Json(new DirectCheckout(CheckoutKey(), trigger.Repository.Name)),
                cancel);
            var files = await snapshot.TakeAsync(project.Root, project.Tree);
            var pushed = await new SnapshotPush(server, repository, files).RunAsync(cancel);

            // Only the answer names the pipeline. To give up on it would leave a run that nobody could cancel.
            cancel.ThrowIfCancellationRequested();
            var request = asked with { Repository = repository.Id, Snapshot = pushed, Trigger = Describe() };
            var run = await api.CallAsync<DirectRunInfo>(HttpMethod.Post, Runs, ApiClient.Json(request), default);
            ShowProblems(run);
            return new StartedRun(run.Number is { } number ? new PipelineAddress(repository.Id, number) : null, run);
        }
        catch (ServerException error)
        {
            throw new RefusalException(server.Explain(error));
        }
    }

    /// <summary>As with local caches, a checkout is known by its place and name; nothing is written into it.</summary>
    private string CheckoutKey()
    {
        var place = $"{Environment.MachineName}\0{project.Root}\0{trigger.Repository.FullName}";
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(place)));
    }

    private DirectTrigger Describe() => new()
    {
        Event = trigger.Event.Name(),
        Ref = trigger.Commit.Ref,
        Branch = trigger.Commit.Branch,
        DefaultBranch = trigger.Repository.DefaultBranch,
        Message = trigger.Commit.Message,
        Author = trigger.Commit.Author,
        AuthorEmail = trigger.Commit.AuthorEmail,
        PullRequest = trigger.PullRequest?.Number,
        SourceBranch = trigger.PullRequest?.SourceBranch,
        Title = trigger.PullRequest?.Title,
        Labels = trigger.PullRequest?.Labels,
        ChangedFiles = trigger.ChangedFiles,
        Cron = trigger.CronJob,
        DeployTarget = trigger.DeployTarget,
        DeployTask = trigger.DeployTask,
    };

    private void ShowProblems(DirectRunInfo run)
    {
        var diagnostics = run.Problems.Select(AsDiagnostic).Select(project.Relocate).ToList();
        if (run.Plan is null)
        {
            throw new RefusalException(diagnostics);
        }

        Messages.Show(diagnostics);
    }

    private static Diagnostic AsDiagnostic(ConfigProblem problem) => new(
        problem.IsWarning ? Severity.Warning : Severity.Error,
        new SourceSpan(problem.File, problem.Line, problem.Column, problem.Length),
        problem.Message)
    {
        Hint = problem.Hint,
        SourceLine = problem.SourceLine,
    };
}

using System.Security.Cryptography;
using System.Text;
using Mynah.Cli.Client;
using Mynah.Cli.Planning;
using Mynah.Cli.Projects;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;
using Mynah.Runner.Git;

namespace Mynah.Cli.Commands;

/// <param name="Pipeline">Null if the filters left nothing to run.</param>
/// <param name="Info">The server's response.</param>
internal sealed record StartedRun(PipelineAddress? Pipeline, DirectRunInfo Info);

/// <summary>Starts a pipeline on a server from a snapshot of the local project.</summary>
internal sealed class DirectRun(Connection server, ApiClient api, Project project, Trigger trigger)
{
    private const string Runs = "/api/user/direct-runs";

    /// <summary>Starts the run and prints the config's warnings. Throws if the config has errors.</summary>
    /// <param name="snapshot">Takes the snapshot of the project's files.</param>
    /// <param name="asked">The request, without the repository, the snapshot and the trigger.</param>
    /// <param name="cancel">Ignored once the start request has been sent.</param>
    public async Task<StartedRun> StartAsync(Snapshot snapshot, DirectRunRequest asked, CancellationToken cancel)
    {
        if (!project.HasConfig)
        {
            // Fail before the snapshot, so a command typed in the wrong folder does not upload a whole home folder.
            LocalPlanner.Make(project, new PlanRequest(project.Files, trigger)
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

            // The request is not cancellable. Only its response has the number needed to cancel the pipeline.
            cancel.ThrowIfCancellationRequested();
            var request = asked with { Repository = repository.Id, Snapshot = pushed, Trigger = Describe() };
            var run = await api.CallAsync<DirectRunInfo>(HttpMethod.Post, Runs, ApiClient.Json(request), default);
            ShowProblems(run);
            return new StartedRun(run.Number is { } number ? new PipelineAddress(repository.Id, number) : null, run);
        }
        catch (ServerException error)
        {
            throw new InputException(server.Explain(error));
        }
    }

    /// <summary>Identifies the checkout by its location and name, like local caches, without writing to it.</summary>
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
            throw new InputException(diagnostics);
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

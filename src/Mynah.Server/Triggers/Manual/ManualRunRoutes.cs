using System.Diagnostics.CodeAnalysis;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Forges.Links;
using Mynah.Server.Git;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Runs.Pipelines;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Triggers.Manual;

/// <summary>The routes by which a user starts, restarts and deploys pipelines.</summary>
internal sealed class ManualRunRoutes(Database database, GitStore store, PipelineCreator creator, ForgeMirror forges)
{
    private const int MaxMessageLength = 32 * 1024;
    private const int MaxVariablesLength = 100_000;
    private const int MaxNameLength = 255;

    // Includes "access_token", so that a client's token is never published as a variable.
    private static readonly string[] RestartOptions =
        ["event", "deploy_to", "deploy_task", "fork", "branch", "access_token"];

    public void Map(IEndpointRouteBuilder routes)
    {
        var writing = routes.MapGroup("").Allow(Audience.RepositoryWriters);
        writing.MapPost(
            PipelineRoutes.Many,
            (HttpContext context, Repository repository, Caller caller, PipelineOptions? options) =>
                StartAsync(context, repository, caller, options ?? new PipelineOptions()));
        writing.MapPost(PipelineRoutes.One, RestartAsync);
        writing.MapPost(PipelineRoutes.One + "/deploy", DeployAsync);
        writing.MapPost(PipelineRoutes.One + "/restart-failed", RestartFailedAsync);
    }

    public async Task<Results<Ok<PipelineInfo>, NoContent>> StartAsync(
        HttpContext context,
        Repository repository,
        Caller caller,
        PipelineOptions options)
    {
        if (options.Message?.Length > MaxMessageLength)
        {
            throw Errors.Invalid($"the message is longer than the limit of {MaxMessageLength} characters");
        }

        await forges.CatchUpAsync(repository, context.RequestAborted);
        var commit = await ManualCommit.FindAsync(store, repository, options, context.RequestAborted);
        commit = options.Message is [_, ..] message ? commit with { Message = message } : commit;
        return await CreateAsync(context, new PipelineRequest(repository, EventKind.Manual, commit)
        {
            Sender = caller.Name,
            Variables = options.Variables ?? new Dictionary<string, string>(),
        });
    }

    /// <summary><c>?event=deployment</c> deploys the pipeline's commit. Unknown parameters become variables.</summary>
    public async Task<Results<Ok<PipelineInfo>, NoContent>> RestartAsync(
        HttpContext context,
        Repository repository,
        Caller caller,
        Pipeline pipeline)
    {
        var query = context.Request.Query;
        var request = await RepeatAsync(repository, caller, pipeline, context.RequestAborted);
        var variables = request.Variables.ToDictionary();
        foreach (var (name, value) in query.Where(parameter => !RestartOptions.Contains(parameter.Key)))
        {
            variables[name] = value.ToString();
        }

        var kind = (string?)query["event"] is [_, ..] asked ? EventKinds.Parse(asked) : request.Event;
        if (kind != request.Event && kind != EventKind.Deployment)
        {
            throw Errors.Invalid($"a {pipeline.Event} pipeline can be run again as itself or as a deployment");
        }

        if (kind == EventKind.Deployment)
        {
            RequireDeployable(repository, pipeline);
        }

        return await CreateAsync(context, request with
        {
            Event = kind.Value,
            PullRequest = kind.Value.IsAboutPullRequest() ? request.PullRequest : null,
            Variables = variables,

            // A forge's deployment has a fixed target, so it does not apply to a new target.
            ForgeDetails = query.ContainsKey("deploy_to")
                ? request.ForgeDetails with { DeploymentId = "" }
                : request.ForgeDetails,
            DeployTarget = (string?)query["deploy_to"] ?? request.DeployTarget,
            DeployTask = (string?)query["deploy_task"] ?? request.DeployTask,
        });
    }

    public async Task<Results<Ok<PipelineInfo>, NoContent>> DeployAsync(
        HttpContext context,
        Repository repository,
        Caller caller,
        Pipeline pipeline,
        DeployOptions options)
    {
        RequireDeployable(repository, pipeline);
        if (!IsDeployName(options.DeployTo) || (options.DeployTask is [_, ..] task && !IsDeployName(task)))
        {
            throw Errors.Invalid(
                $"a deployment needs a target; its target and task are each one line of up to {MaxNameLength} "
                + "characters");
        }

        var request = await RepeatAsync(repository, caller, pipeline, context.RequestAborted);
        return await CreateAsync(context, request with
        {
            Event = EventKind.Deployment,
            PullRequest = null,
            Variables = options.Variables ?? new Dictionary<string, string>(),
            ForgeDetails = request.ForgeDetails with { DeploymentId = "" },
            DeployTarget = options.DeployTo,
            DeployTask = options.DeployTask ?? "",
        });
    }

    public async Task<Results<Ok<PipelineInfo>, NoContent>> RestartFailedAsync(
        HttpContext context,
        Repository repository,
        Caller caller,
        Pipeline pipeline)
    {
        if (pipeline.Finished is null)
        {
            throw Errors.Invalid("the pipeline has not ended");
        }

        if (pipeline.Status == RunState.Success)
        {
            throw Errors.Invalid("nothing in the pipeline failed");
        }

        var request = await RepeatAsync(repository, caller, pipeline, context.RequestAborted);
        return await CreateAsync(context, request with { KeepsSuccesses = true });
    }

    private static void RequireDeployable(Repository repository, Pipeline pipeline)
    {
        if (pipeline.IsFork)
        {
            throw Errors.Forbidden("a fork's commit cannot be deployed");
        }

        if (!repository.AllowDeploy)
        {
            throw Errors.Forbidden("the repository does not allow deployments");
        }
    }

    private static bool IsDeployName([NotNullWhen(true)] string? name) =>
        !string.IsNullOrWhiteSpace(name) && name.Length <= MaxNameLength && !name.Any(char.IsControl);

    private static bool IsVariable(KeyValuePair<string, string> variable) =>
        variable is { Key.Length: > 0, Value: not null }
        && !variable.Key.AsSpan().ContainsAny('=', '\0')
        && !variable.Value.Contains('\0');

    private async Task<PipelineRequest> RepeatAsync(
        Repository repository,
        Caller caller,
        Pipeline pipeline,
        CancellationToken cancel)
    {
        var trigger = pipeline.ReadTrigger();
        await forges.EnsureCommitAsync(repository, trigger.Commit.Sha, cancel);
        return new PipelineRequest(repository, trigger.Event, trigger.Commit)
        {
            Sender = caller.Name,
            ChangedFiles = trigger.ChangedFiles,
            PullRequest = trigger.PullRequest,
            IsFork = pipeline.IsFork,

            // A restart must not bypass approval.
            IsHeld = pipeline.IsHeld,
            ForgeDetails = new ForgeDetails
            {
                Url = repository.ForgeId is null ? "" : trigger.Pipeline.ForgeUrl,
                Reasons = trigger.Reasons,
                ReleaseTitle = trigger.ReleaseTitle,
                IsPrerelease = trigger.IsPrerelease,
                DeploymentId = pipeline.DeploymentId,
            },
            CronJob = trigger.CronJob,
            DeployTarget = trigger.DeployTarget,
            DeployTask = trigger.DeployTask,
            Variables = pipeline.ReadVariables(),
            Parent = pipeline,
            SealedValues = await database.ReadAsync(db => db.SealedValuesAsync(pipeline.Id)),
        };
    }

    /// <summary>Responds with 204 and the header <c>Pipeline-Filtered</c> if there is nothing to run.</summary>
    public async Task<Results<Ok<PipelineInfo>, NoContent>> CreateAsync(HttpContext context, PipelineRequest request)
    {
        if (!request.Repository.IsActive)
        {
            throw Errors.Invalid("the repository is switched off");
        }

        if (!request.Variables.All(IsVariable))
        {
            throw Errors.Invalid("a variable needs a name without \"=\", and a value that is text");
        }

        if (request.Variables.Sum(variable => variable.Key.Length + variable.Value.Length) > MaxVariablesLength)
        {
            throw Errors.Invalid($"the variables have more than {MaxVariablesLength} characters together");
        }

        if ((await creator.CreateAsync(request, context.RequestAborted)).Pipeline is { } pipeline)
        {
            return TypedResults.Ok(await database.ReadAsync(db => db.DetailAsync(pipeline)));
        }

        context.Response.Headers["Pipeline-Filtered"] = "true";
        return TypedResults.NoContent();
    }
}

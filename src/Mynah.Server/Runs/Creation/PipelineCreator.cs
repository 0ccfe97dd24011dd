using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Git;
using Mynah.Server.Runs.Artifacts;
using Mynah.Server.Runs.Lifecycle;
using Mynah.Server.Runs.Pipelines;
using Mynah.Server.Secrets;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Runs.Creation;

/// <summary>The result of planning a request.</summary>
internal sealed record Draft(PipelineRequest Request, Trigger Trigger, PlanResult Result)
{
    /// <summary>False if the commit has no config in the default locations. No pipeline is created then.</summary>
    public required bool HasConfig { get; init; }

    public required IReadOnlyList<(string Name, byte[] Data)> Configs { get; init; }

    public required byte[]? SealedValues { get; init; }
}

/// <summary>
/// Plans a commit and stores the pipeline. An invalid config yields a pipeline that shows the errors.
/// </summary>
internal sealed class PipelineCreator(
    Database database,
    GitStore store,
    SecretProvider secrets,
    Site site,
    ServerOptions options)
{
    private const int MaxNotes = 10;

    public async Task<CreateResult> CreateAsync(PipelineRequest request, CancellationToken cancel)
    {
        using var locked = await store.LockAsync(request.Repository.Id, cancel);
        return await CreateLockedAsync(request, cancel);
    }

    /// <summary>The caller holds the repository lock, which keeps the next number free during planning.</summary>
    public async Task<CreateResult> CreateLockedAsync(PipelineRequest request, CancellationToken cancel)
    {
        var repository = await database.ReadAsync(db => db.FindRepositoryAsync(request.Repository.Id))
            ?? throw Errors.NotFound("such repository");
        request = request with { Repository = repository };
        request = request with { Direct = await database.ReadAsync(db => DirectRunOptions.OfAsync(db, request)) };

        var draft = await PlanAsync(request, await DescribeAsync(request, cancel), cancel);
        if (!draft.HasConfig || draft.Result.Plan?.Workflows.All(workflow => workflow.Skip is not null) == true)
        {
            if (request.InSameTransaction is not null)
            {
                await database.WriteAsync(request.InSameTransaction);
            }

            return draft.Result.Plan is { } plan
                ? new CreateResult(null, WhyNothingRuns(request, plan)) { Result = draft.Result }
                : new CreateResult(null, [$"{request.Commit.Ref}: no pipeline config found", .. Problems(draft)]);
        }

        var superseded = await database.ReadAsync(db => Superseding.SupersededByAsync(db, request, draft.Result.Plan));
        if (draft.Trigger.WithChangesOf(superseded) is var widened && !ReferenceEquals(widened, draft.Trigger))
        {
            draft = await PlanAsync(request, widened, cancel);
        }

        await store.PinAsync(repository.Id, request.Commit.Sha, cancel);
        var pipeline = await database.WriteAsync(LockScope.OfRepository(repository.Id), async transaction =>
        {
            if (request.InSameTransaction is not null)
            {
                await request.InSameTransaction(transaction);
            }

            var id = await new PipelineWriter(transaction, draft).WriteAsync();
            if (request.Direct is { } direct)
            {
                await direct.StoreAsync(transaction, id);
            }

            if (request.Chain is { } chain)
            {
                await chain.StoreAsync(transaction, id);
            }

            foreach (var earlier in draft.Result.Plan is null ? [] : superseded)
            {
                var cause = new CancelCause(SupersededBy: draft.Trigger.Pipeline.Number);
                await PipelineRun.ApplyAsync(transaction, earlier.Id, new RunEvent.Cancelled(cause));
            }

            if (repository.ForgeId is not null)
            {
                var stored = (await transaction.Db.FindPipelineAsync(id))!;
                await transaction.PublishAsync(new PipelineStored(stored, request.Parent));
            }

            await PipelineRun.ApplyAsync(transaction, id, new RunEvent.Created());
            return (await transaction.Db.FindPipelineAsync(id))!;
        });

        var outcome = draft.Result.Plan is null ? "was refused" : "started";
        return new CreateResult(
            pipeline,
            [
                .. Problems(draft),
                $"{request.Commit.Ref}: pipeline #{pipeline.Number} {outcome}: {draft.Trigger.Pipeline.Url}",
            ])
        { Result = draft.Result };
    }

    private static IEnumerable<string> Problems(Draft draft) => draft.Result.Diagnostics
        .OrderByDescending(problem => problem.Severity)
        .Take(MaxNotes)
        .SelectMany(problem => DiagnosticText.Format(problem).Split('\n'));

    private async Task<Draft> PlanAsync(PipelineRequest request, Trigger trigger, CancellationToken cancel)
    {
        var repository = request.Repository;
        var wanted = new SecretRequest(repository, request.IsFork, request.SealedValues, request.Passed);
        var planned = await secrets.PlanAsync(wanted, trigger, cancel);
        var deployed = await database.ReadAsync(db => InheritedArtifacts.ArtifactSourceOfAsync(db, request));
        using var files = new CommitFiles(store, repository.Id, request.Commit.Sha);
        var planRequest = new PlanRequest(files, trigger)
        {
            ConfigPaths = repository.ConfigFile.Length == 0 ? [] : [repository.ConfigFile],
            Policy = repository.PolicyUnder(options),
            GlobalVariables = options.Environment,
            ManualVariables = request.Variables,
            StoredVariables = planned.Variables,
            Secrets = planned.Rules,
            FindSecretRules = planned.FindRules,
            ArtifactsFrom = deployed is { ArtifactsExpired: false } ? deployed.Number : null,
        };

        // Planning blocks on git, and may compute for seconds.
        var (result, hasConfig) = await Task.Factory.StartNew(
            () => Plan(request, planRequest),
            cancel,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        if (deployed is { ArtifactsExpired: true } && result.Plan?.Workflows is [var first, ..])
        {
            var message = $"the artifacts of pipeline #{deployed.Number} have expired, so this deployment gets none";
            result = result with { Diagnostics = [.. result.Diagnostics, Diagnostic.Warning(first.Source, message)] };
        }

        return new Draft(request, trigger, result)
        {
            HasConfig = hasConfig,
            Configs = [.. files.FilesRead],
            SealedValues = planned.SealedValues,
        };
    }

    private static (PlanResult Result, bool HasConfig) Plan(PipelineRequest request, PlanRequest planRequest)
    {
        if (request.Direct is not null || planRequest.ConfigPaths.Count > 0 || Planner.HasConfig(planRequest.Files))
        {
            return (request.Direct?.Plan(planRequest) ?? Planner.Plan(planRequest), true);
        }

        // A push with only a Drone config must not fail. A manual run gets a pipeline that explains the problem.
        return Planner.ExplainDroneConfig(planRequest.Files) is { } drone
            ? (new PlanResult(null, [drone]), request.Event == EventKind.Manual)
            : (new PlanResult(null, []), false);
    }

    private async Task<Trigger> DescribeAsync(PipelineRequest request, CancellationToken cancel)
    {
        var repository = request.Repository;
        var number = repository.LastNumber + 1;
        var now = options.Clock.GetUtcNow();
        var previous = await database.ReadAsync(db => db.LatestPipelineAsync(repository.Id, request.Commit.Branch));
        return new Trigger
        {
            Event = request.Event,
            Repository = await DescribeAsync(repository),
            Commit = request.Commit,
            PullRequest = await WithTargetCommitAsync(request, cancel),
            ChangedFiles = request.ChangedFiles,
            HasUnlistedChanges = request.Parent?.ReadTrigger().HasUnlistedChanges ?? false,
            CronJob = request.CronJob,
            DeployTarget = request.DeployTarget,
            DeployTask = request.DeployTask,
            Reasons = request.ForgeDetails.Reasons,
            ReleaseTitle = request.ForgeDetails.ReleaseTitle,
            IsPrerelease = request.ForgeDetails.IsPrerelease,
            Pipeline = new PipelineFacts
            {
                Number = number,
                Parent = request.Parent?.Number ?? 0,
                Reruns = request.Parent?.Event == request.Event.Name()
                    ? request.Parent.ReadTrigger().Pipeline.Reruns + 1
                    : 0,
                Url = site.PipelineUrl(repository.Id, number),
                ForgeUrl = request.ForgeDetails.Url is [_, ..] link ? link : site.PipelineUrl(repository.Id, number),
                Author = request.Sender,
                Avatar = request.ForgeDetails.Avatar,
                Created = now,
                Started = now,
            },
            Installation = new Installation { Url = site.Url, Host = site.Host, Version = Product.Version },
            Previous = previous is null ? null : AsPrevious(previous),
        };
    }

    /// <summary>
    /// Pins the target branch's commit, so all workflows merge the same one. A restart uses the newest commit, unless
    /// the restart keeps successful workflows.
    /// </summary>
    private async Task<PullRequest?> WithTargetCommitAsync(PipelineRequest request, CancellationToken cancel)
    {
        if (request is not { PullRequest: { } pull, KeepsSuccesses: false, Direct: null })
        {
            return request.PullRequest;
        }

        var branch = Commit.BranchPrefix + pull.TargetBranch;
        var target = await store.FindCommitAsync(request.Repository.Id, branch, branch, cancel);
        return pull with { TargetCommit = target?.Sha ?? pull.TargetCommit };
    }

    /// <summary>
    /// Uses the repository's name on its forge, if it has one, because steps call the forge by that name.
    /// </summary>
    private async Task<Mynah.Pipelines.Triggers.Repository> DescribeAsync(Repository repository)
    {
        var forge = repository.ForgeId is { } id ? await database.ReadAsync(db => db.ForgeAsync(id)) : null;
        var named = forge is null ? repository : repository with { FullName = repository.ForgeName };
        var info = repository.ToInfo(site);
        return new Mynah.Pipelines.Triggers.Repository(named.Owner, named.Name)
        {
            RemoteId = info.ForgeRemoteId,
            Url = info.ForgeUrl,
            CloneUrl = info.CloneUrl,
            SshCloneUrl = info.CloneUrlSsh,
            DefaultBranch = repository.DefaultBranch,
            IsPrivate = forge is null ? info.Private : repository.IsPrivateOnForge,
            ForgeType = forge?.TypeName ?? "",
            ForgeUrl = forge?.Url ?? site.Url,
        };
    }

    private static Trigger AsPrevious(Pipeline pipeline)
    {
        var trigger = pipeline.ReadTrigger();
        return trigger with
        {
            Previous = null,
            ChangedFiles = [],
            Pipeline = trigger.Pipeline with
            {
                Status = pipeline.Status.Name(),
                Started = pipeline.Started is { } started ? DateTimeOffset.FromUnixTimeMilliseconds(started) : null,
                Finished = pipeline.Finished is { } finished ? DateTimeOffset.FromUnixTimeMilliseconds(finished) : null,
            },
        };
    }

    private static List<string> WhyNothingRuns(PipelineRequest request, Plan plan) =>
    [
        $"{request.Commit.Ref}: nothing to run",
        .. plan.Workflows
            .Select(workflow => $"  {workflow.Name}: {PipelineWriter.Explain(workflow.Skip)}")
            .Distinct()
            .Take(MaxNotes),
    ];
}

/// <summary>Published when a pipeline whose commit is on a forge has been stored, before its first event.</summary>
/// <param name="Pipeline">The new pipeline.</param>
/// <param name="Parent">The pipeline that is restarted or deployed, if any.</param>
internal sealed record PipelineStored(Pipeline Pipeline, Pipeline? Parent);

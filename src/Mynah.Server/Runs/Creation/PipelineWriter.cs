using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Runs.Creation;

/// <summary>Writes a planned pipeline, its workflows and its steps to the database.</summary>
internal sealed class PipelineWriter(Transaction transaction, Draft draft)
{
    private const int KindLength = 32;

    private readonly Plan _plan = draft.Result.Plan ?? new Plan([]);
    private readonly long _repository = draft.Request.Repository.Id;

    public static string? Explain(Skip? skip) =>
        skip?.Source is { } source ? $"{skip.Reason} ({source.File}:{source.Line})" : skip?.Reason;

    /// <summary>Returns the pipeline's id.</summary>
    public async Task<long> WriteAsync()
    {
        var outline = StoredJson.Write(_plan with { Workflows = [.. _plan.Workflows.Select(Outline)] });
        var id = await WritePipelineAsync(Tokens.Hash(outline));
        await transaction.Db.ExecuteAsync(
            "INSERT INTO pipeline_plans VALUES (@id, @outline, @UsesOutputs, @box)",
            new { id, outline, _plan.UsesOutputs, box = Blob.Of(draft.SealedValues) });
        foreach (var (name, data) in draft.Configs)
        {
            await AddConfigAsync(transaction, id, name, data);
        }

        var pid = 1;
        foreach (var (position, workflow) in _plan.Workflows.Index())
        {
            await WriteStepsAsync(await WriteWorkflowAsync(id, position, pid, workflow), workflow);
            pid += 1 + workflow.Steps.Count;
        }

        if (draft.Request.IsHeld)
        {
            await transaction.Db.ExecuteAsync(
                "UPDATE workflows SET status = 'blocked' WHERE pipeline_id = @id AND status = 'pending'",
                new { id });
        }

        if (draft.Request is { KeepsSuccesses: true, Parent: { } parent })
        {
            await KeptWorkflows.KeepSuccessesAsync(transaction, parent, id, _plan);
        }

        return id;
    }

    public static Task AddConfigAsync(Transaction transaction, long pipeline, string name, byte[] data) =>
        transaction.Db.ExecuteAsync(
            "INSERT INTO pipeline_configs VALUES (@pipeline, @name, @data)",
            new { pipeline, name, data = Blob.Of(data) });

    private async Task<long> WritePipelineAsync(string outlineHash)
    {
        var (request, trigger) = (draft.Request, draft.Trigger);
        await RepositoryWriter.SetLastNumberAsync(transaction, _repository, trigger.Pipeline.Number);
        return await transaction.Db.ExecuteScalarAsync<long>(
            """
            INSERT INTO pipelines (
              repository_id, number, status, event, ref, branch, author, sender, is_fork, takes_turns,
              trigger_json, variables_json, errors_json, created, updated, finished, is_held, status_sha, deployment_id,
              outline_hash)
            VALUES (
              @repository, @Number, @status, @kind, @Ref, @Branch, @Author, @Sender, @IsFork, @TakesTurns,
              @trigger, @variables, @errors, @Now, @Now, @finished, @IsHeld, @statusSha, @DeploymentId, @outlineHash)
            RETURNING id
            """,
            new
            {
                repository = _repository,
                trigger.Pipeline.Number,
                status = (draft.Result.Plan is null ? RunState.Error : RunState.Pending).Name(),
                kind = trigger.Event.Name(),
                trigger.Commit.Ref,
                trigger.Commit.Branch,
                trigger.Commit.Author,
                request.Sender,
                request.IsFork,
                request.IsHeld,
                statusSha = request.Repository.ForgeId is null ? null : trigger.Commit.Sha,
                request.ForgeDetails.DeploymentId,
                outlineHash,
                _plan.TakesTurns,
                trigger = StoredJson.Write(trigger),
                variables = StoredJson.Write(request.Variables.ToDictionary()),
                errors = StoredJson.Write(draft.Result.Diagnostics.Select(Describe).ToList()),
                transaction.Now,
                finished = draft.Result.Plan is null ? transaction.Now : (long?)null,
            });
    }

    private async Task<long> WriteWorkflowAsync(long pipeline, int position, int pid, Workflow workflow)
    {
        var requirements = StoredJson.Write(AgentRequirements.Of(workflow, draft.Request), RunsJson.Types);
        var id = await transaction.Db.ExecuteScalarAsync<long>(
            """
            INSERT INTO workflows (
              pipeline_id, repository_id, position, pid, name, status, reason, demands_json, concurrency_group,
              concurrency_limit, queue_kind)
            VALUES (@pipeline, @repository, @position, @pid, @Name, @status, @reason, @demands, @group, @most, @kind)
            RETURNING id
            """,
            new
            {
                pipeline,
                repository = _repository,
                position,
                pid,
                workflow.Name,
                status = StateOf(workflow.Skip),
                reason = Explain(workflow.Skip),
                demands = requirements,
                kind = Tokens.Hash($"{_repository} {requirements} {workflow.Concurrency}")[..KindLength],
                group = workflow.Concurrency?.Group,
                most = workflow.Concurrency?.Limit ?? 0,
            });
        await transaction.Db.ExecuteAsync(
            "INSERT INTO workflow_data (workflow_id, definition_json) VALUES (@id, @definition)",
            new { id, definition = workflow.Skip is null ? StoredJson.Write(workflow) : null });
        return id;
    }

    private async Task WriteStepsAsync(long workflow, Workflow plan)
    {
        foreach (var (position, step) in plan.Steps.Index())
        {
            await transaction.Db.ExecuteAsync(
                """
                INSERT INTO steps (workflow_id, position, name, kind, is_filtered, status, reason, ignores_failure)
                VALUES (@workflow, @position, @Name, @kind, @isFiltered, @status, @reason, @ignoresFailure)
                """,
                new
                {
                    workflow,
                    position,
                    step.Name,
                    kind = KindOf(step),
                    isFiltered = step.Skip is not null,
                    status = StateOf(step.Skip),
                    reason = Explain(step.Skip),
                    ignoresFailure = step.OnFailure == FailurePolicy.Ignore,
                });
        }
    }

    private static Workflow Outline(Workflow workflow) =>
        workflow with { Steps = [], Environment = new Dictionary<string, Value>(), Registries = [] };

    private static string StateOf(Skip? skip) => (skip is null ? RunState.Pending : RunState.Skipped).Name();

    private static string KindOf(Step step) => step switch
    {
        { Action: Clone } or { Action: RunContainer, Role: StepRole.Transfer } => "clone",
        { Role: StepRole.Transfer } => "cache",
        { Role: StepRole.Service or StepRole.Setup } => "service",
        { Action: RunContainer { Commands.Count: 0, Container.Entrypoint.Count: 0 } } => "plugin",
        _ => "commands",
    };

    private static PipelineError Describe(Diagnostic problem) => new(
        "linter",
        $"{problem.Span}: {problem.Message}",
        problem.Severity == Severity.Warning,
        new ErrorPlace(problem.Span.File, problem.Span.Line, problem.Span.Column, DiagnosticText.Format(problem)));
}

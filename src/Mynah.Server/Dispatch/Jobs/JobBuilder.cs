using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Artifacts;
using Mynah.Server.Runs.Pipelines;
using Mynah.Server.Secrets;

namespace Mynah.Server.Dispatch.Jobs;

/// <summary>Collects everything that an agent needs to run a workflow, and resolves the workflow's secrets.</summary>
internal sealed class JobBuilder(
    Database database,
    SecretProvider secrets,
    Sealer sealer,
    JobSources sources,
    StepCredentials credentials,
    ServerOptions options)
{
    public const string OutputsPurpose = "outputs";

    /// <summary>Returns null if the workflow has ended meanwhile.</summary>
    /// <exception cref="WorkflowException">The workflow cannot run.</exception>
    public async Task<Job?> BuildAsync(long id, string lease, CancellationToken cancel)
    {
        if (await database.ReadAsync(db => ReadAsync(db, id)) is not { } stored)
        {
            return null;
        }

        // No database connection is held from here on: the calls below open their own, and may wait for a service.
        var (row, pipeline, repository, workflow) = stored;
        var wanted = new SecretRequest(repository, pipeline.IsFork, stored.SealedValues);
        var values = await secrets.ResolveAsync(wanted, pipeline.ReadTrigger().Event, workflow, cancel);
        (workflow, values) = await credentials.AddAsync(new(repository, pipeline, row, lease), workflow, values);
        return new Job
        {
            Id = id,
            Lease = lease,
            Title = $"{repository.FullName} #{pipeline.Number} {row.Name}",
            Position = row.Position,
            Workflow = workflow,
            Source = await sources.OfAsync(repository, pipeline, row.AgentId),
            Secrets = values,
            Artifacts = stored.Artifacts,
            Outputs = stored.Outputs,
            CollectsOutputs = stored.CollectsOutputs,
            Timeout = TimeSpan.FromMinutes(repository.TimeoutMinutes),
            MaxLogBytes = options.MaxLogBytes,
            MarksCommands = true,
        };
    }

    private async Task<StoredJob?> ReadAsync(DbConnection db, long id)
    {
        var definition = await db.ExecuteScalarAsync<string?>(
            "SELECT definition_json FROM workflow_data WHERE workflow_id = @id",
            new { id });
        if (definition is null
            || await db.FindWorkflowAsync(id) is not { } row
            || await db.FindPipelineAsync(row.PipelineId) is not { } pipeline
            || await db.FindRepositoryAsync(row.RepositoryId) is not { } repository)
        {
            return null;
        }

        var plan = await db.OutlineAsync(pipeline);
        List<int> ancestors = [.. Ancestry.OfWorkflow(plan, row.Position)];
        var artifacts = await db.InheritedArtifactsAsync(pipeline, plan, row.Position);

        // Only the server needs the dependencies, and an older agent cannot parse every kind.
        var workflow = StoredJson.Read<Workflow>(definition) with { Needs = [] };
        if (ancestors.Count > 0)
        {
            var failed = await db.QueryAsync<int>(
                "SELECT position FROM workflows WHERE pipeline_id = @Id AND status IN ('failure', 'error')",
                new { pipeline.Id });
            workflow = workflow.WithFailedWorkflows(FailedWorkflows.Before(plan, row.Position, failed.Contains));
        }

        return new StoredJob(row, pipeline, repository, workflow)
        {
            SealedValues = await db.SealedValuesAsync(pipeline.Id),
            Artifacts = artifacts.ConvertAll(artifact => artifact.Archive),
            Outputs = ancestors is [] ? [] : await OutputsAsync(db, pipeline.Id, ancestors),
            CollectsOutputs = await db.ExecuteScalarAsync<bool>(
                "SELECT uses_outputs FROM pipeline_plans WHERE pipeline_id = @Id",
                new { pipeline.Id }),
        };
    }

    private async Task<Dictionary<string, string>> OutputsAsync(DbConnection db, long pipeline, List<int> ancestors)
    {
        var written = await db.QueryAsync<WrittenOutputs>(
            """
            SELECT position, sealed_outputs FROM workflows JOIN workflow_data ON workflow_id = id
            WHERE pipeline_id = @pipeline AND sealed_outputs IS NOT NULL
            """,
            new { pipeline });
        var boxes = written.ToLookup(row => row.Position, row => row.SealedOutputs);
        var outputs = new Dictionary<string, string>();
        foreach (var box in ancestors.SelectMany(position => boxes[position]))
        {
            foreach (var (name, value) in StoredJson.Read<Dictionary<string, string>>(sealer.Open(box, OutputsPurpose)))
            {
                outputs[name] = value;
            }
        }

        return outputs;
    }

    internal sealed record WrittenOutputs(int Position, byte[] SealedOutputs);

    private sealed record StoredJob(WorkflowRow Row, Pipeline Pipeline, Repository Repository, Workflow Workflow)
    {
        public required byte[]? SealedValues { get; init; }

        public required List<JobArtifact> Artifacts { get; init; }

        public required Dictionary<string, string> Outputs { get; init; }

        public required bool CollectsOutputs { get; init; }
    }
}

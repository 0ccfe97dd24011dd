using System.Data.Common;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;
using Mynah.Server.Repositories;
using Mynah.Server.Secrets;
using Mynah.Server.Sources;

namespace Mynah.Server.Queue;

/// <summary>
/// Gathers all that an agent needs to run a workflow. This is the moment at which secrets get their values.
/// </summary>
internal sealed class JobBuilder(
    Database database,
    SecretSupply secrets,
    Sealer sealer,
    JobSources sources,
    ServerOptions options)
{
    public const string OutputsPurpose = "outputs";

    /// <summary>Null if the workflow has ended meanwhile.</summary>
    /// <exception cref="WorkflowException">It cannot run.</exception>
    public Task<Job?> BuildAsync(long id, string lease, CancellationToken cancel) => database.ReadAsync(async db =>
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

        var workflow = StoredJson.Read<Workflow>(definition);
        var workflows = await db.WorkflowsAsync(pipeline.Id);
        var plan = await db.OutlineAsync(pipeline.Id);
        var ancestors = Ancestry.OfWorkflow(plan, row.Position).Select(position => workflows[position]).ToList();
        var sealedValues = await db.SealedValuesAsync(pipeline.Id);
        return new Job
        {
            Id = id,
            Lease = lease,
            Title = $"{repository.FullName} #{pipeline.Number} {row.Name}",
            Position = row.Position,
            Workflow = workflow,
            Source = await sources.OfAsync(db, repository, pipeline, row.AgentId),
            Secrets = await secrets.ResolveAsync(repository, pipeline, workflow, sealedValues, cancel),
            Artifacts = await ArtifactsAsync(db, ancestors),
            Outputs = await OutputsAsync(db, ancestors),
            CollectsOutputs = await db.ExecuteScalarAsync<bool>(
                "SELECT uses_outputs FROM pipeline_plans WHERE pipeline_id = @Id",
                new { pipeline.Id }),
            Timeout = TimeSpan.FromMinutes(repository.TimeoutMinutes),
            MaxLogBytes = options.MaxLogBytes,
        };
    });

    private static async Task<List<JobArtifact>> ArtifactsAsync(DbConnection db, List<WorkflowRow> ancestors)
    {
        var artifacts = new List<JobArtifact>();
        foreach (var ancestor in ancestors)
        {
            var steps = await db.StepsWithArtifactsAsync(ancestor.Id);
            artifacts.AddRange(steps.Select(step => new JobArtifact(ancestor.Position, ancestor.Name, step)));
        }

        return artifacts;
    }

    private async Task<Dictionary<string, string>> OutputsAsync(DbConnection db, List<WorkflowRow> ancestors)
    {
        var outputs = new Dictionary<string, string>();
        foreach (var ancestor in ancestors)
        {
            var box = await db.ExecuteScalarAsync<byte[]?>(
                "SELECT sealed_outputs FROM workflow_data WHERE workflow_id = @Id",
                new { ancestor.Id });
            var json = box is null ? "{}" : sealer.Open(box, OutputsPurpose);
            foreach (var (name, value) in StoredJson.Read<Dictionary<string, string>>(json))
            {
                outputs[name] = value;
            }
        }

        return outputs;
    }
}

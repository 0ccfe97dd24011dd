using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Agents;
using Mynah.Server.Directory.Access;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Artifacts;

/// <summary>An archive that a workflow may restore: the name that its agent asks for, and the blob behind it.</summary>
internal sealed record InheritedArtifact(JobArtifact Archive, string BlobName);

/// <summary>Finds the artifacts of a workflow's dependencies, and of the pipeline that it deploys.</summary>
internal static class InheritedArtifacts
{
    /// <summary>
    /// Returns the pipeline whose artifacts a deployment gets, even if they have expired; null if there are no
    /// artifacts. Restarting or promoting a deployment keeps its source pipeline.
    /// </summary>
    public static async Task<Pipeline?> ArtifactSourceOfAsync(DbConnection db, PipelineRequest request)
    {
        if (request is not { Event: EventKind.Deployment, Parent: { } parent })
        {
            return null;
        }

        var number = parent.Event == EventKind.Deployment.Name()
            ? (await db.OutlineAsync(parent)).ArtifactsFrom
            : parent.Number;
        return number is not null
            && await db.FindPipelineAsync(parent.RepositoryId, number.Value) is { } source
            && (source.ArtifactsExpired || source.Finished is null || (await SavedAsync(db, source.Id)).Count > 0)
                ? source
                : null;
    }

    /// <summary>Returns the artifacts in unpacking order: the workflow's own dependencies come last and win.</summary>
    /// <exception cref="WorkflowException">The deployed pipeline or its artifacts are gone.</exception>
    public static async Task<List<InheritedArtifact>> InheritedArtifactsAsync(
        this DbConnection db,
        Pipeline pipeline,
        Plan plan,
        int position)
    {
        var deployed = plan.ArtifactsFrom is { } number ? await OfDeployedAsync(db, pipeline, plan, number) : [];
        var ancestors = Ancestry.OfWorkflow(plan, position);
        return ancestors.Count == 0 ? deployed : [.. deployed, .. await OfAsync(db, pipeline, plan, ancestors)];
    }

    /// <summary>Numbers the deployed workflows after the deployment's own, so archive names are unique.</summary>
    private static async Task<List<InheritedArtifact>> OfDeployedAsync(
        DbConnection db,
        Pipeline deployment,
        Plan plan,
        long number)
    {
        if (await db.FindPipelineAsync(deployment.RepositoryId, number) is not { ArtifactsExpired: false } source)
        {
            throw new WorkflowException($"the artifacts of pipeline #{number}, which it deploys, have been deleted");
        }

        var built = await db.OutlineAsync(source);
        var order = Enumerable.Range(0, built.Workflows.Count).OrderBy(id => Ancestry.OfWorkflow(built, id).Count);
        return (await OfAsync(db, source, built, order)).ConvertAll(artifact => artifact with
        {
            Archive = artifact.Archive with
            {
                Workflow = plan.Workflows.Count + artifact.Archive.Workflow,
                Pipeline = number,
            },
        });
    }

    private static async Task<List<InheritedArtifact>> OfAsync(
        DbConnection db,
        Pipeline pipeline,
        Plan plan,
        IEnumerable<int> workflows)
    {
        var saved = (await SavedAsync(db, pipeline.Id)).ToLookup(row => row.Workflow);
        return
        [
            .. workflows.SelectMany(position => saved[position]).Select(row => new InheritedArtifact(
                new JobArtifact(row.Workflow, plan.Workflows[row.Workflow].Title(), row.Step),
                row.BlobName)),
        ];
    }

    private static async Task<List<SavedArchive>> SavedAsync(DbConnection db, long pipeline) =>
    [
        .. await db.QueryAsync<SavedArchive>(
            """
            SELECT workflows.position AS workflow, steps.position AS step, blob_name
            FROM workflows JOIN steps ON workflow_id = workflows.id JOIN artifacts ON step_id = steps.id
            WHERE pipeline_id = @pipeline ORDER BY steps.position
            """,
            new { pipeline }),
    ];

    internal sealed record SavedArchive(int Workflow, int Step, string BlobName);
}

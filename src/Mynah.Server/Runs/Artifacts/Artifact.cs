namespace Mynah.Server.Runs.Artifacts;

/// <summary>A row of <c>artifacts</c>, with the names of its workflow and step.</summary>
internal sealed partial record Artifact(
    long StepId,
    long WorkflowId,
    string Workflow,
    string Step,
    string BlobName,
    long Bytes,
    long Created)
{
    private const int MaxNameLength = 100;

    public static Task<IEnumerable<Artifact>> OfPipelineAsync(DbConnection db, long pipeline) =>
        db.QueryAsync<Artifact>(
            """
            SELECT step_id, workflow_id, workflows.name AS workflow, steps.name AS step, blob_name, bytes, created
            FROM artifacts JOIN steps ON steps.id = step_id JOIN workflows ON workflows.id = workflow_id
            WHERE pipeline_id = @pipeline ORDER BY step_id
            """,
            new { pipeline });

    public async Task<Stream> OpenAsync(IBlobStore blobs, CancellationToken cancel) =>
        await blobs.OpenAsync(BlobName, cancel) ?? throw Errors.NotFound("such artifact in the server's storage");

    public ArtifactInfo ToInfo() => new()
    {
        StepId = StepId,
        WorkflowId = WorkflowId,
        Workflow = Workflow,
        Step = Step,
        FileName = $"{SafeName(Workflow)}-{StepId}.tar.zst",
        Size = Bytes,
        Created = Created / 1000,
    };

    private static string SafeName(string name) =>
        string.Concat(name.Take(MaxNameLength).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-'))
            .Trim('-') is [_, ..] safe ? safe : "artifacts";
}

namespace Mynah.Server.Platform.Data;

internal enum LockKind
{
    Whole,
    Repository,
    RepositoryOfWorkflow,
    Workflow,
    Rows,
}

/// <summary>
/// What a write locks, so that the rows it reads stay valid until it commits. Writes in one scope run one at a time,
/// and <see cref="Whole"/> excludes every other write. SQLite always locks the whole database.
/// </summary>
internal readonly record struct LockScope(LockKind Kind, long Id = 0)
{
    public static LockScope Whole => new(LockKind.Whole);

    /// <summary>
    /// The scope for a write in which every statement checks its own conditions. To avoid deadlocks, the write must not
    /// wait for one row of <c>workflows</c> while it holds another: see <see cref="Database.SkipLocked"/>.
    /// </summary>
    public static LockScope Rows => new(LockKind.Rows);

    /// <summary>Locks a repository's pipelines, with their workflows and steps.</summary>
    public static LockScope OfRepository(long id) => new(LockKind.Repository, id);

    /// <summary>The scope of the repository that a workflow belongs to.</summary>
    public static LockScope OfRepositoryWith(long workflow) => new(LockKind.RepositoryOfWorkflow, workflow);

    /// <summary>Locks a workflow's row, and appends to its logs.</summary>
    public static LockScope OfWorkflow(long id) => new(LockKind.Workflow, id);
}

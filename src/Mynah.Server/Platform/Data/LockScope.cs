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
/// What a write locks, so that what it reads still holds when it commits. Writes in one scope run one at a time, and
/// <see cref="Whole"/> excludes every other write. SQLite treats every scope as the whole.
/// </summary>
internal readonly record struct LockScope(LockKind Kind, long Id = 0)
{
    public static LockScope Whole => new(LockKind.Whole);

    /// <summary>
    /// For a write whose every statement checks its own conditions. To stay out of deadlocks, it waits for no row of
    /// <c>workflows</c> while it holds another: see <see cref="Database.SkipLocked"/>.
    /// </summary>
    public static LockScope Rows => new(LockKind.Rows);

    /// <summary>The pipelines of a repository, with their workflows and steps.</summary>
    public static LockScope OfRepository(long id) => new(LockKind.Repository, id);

    /// <summary>The scope of the repository that a workflow belongs to.</summary>
    public static LockScope OfRepositoryWith(long workflow) => new(LockKind.RepositoryOfWorkflow, workflow);

    /// <summary>A workflow's own row, and the ends of its logs.</summary>
    public static LockScope OfWorkflow(long id) => new(LockKind.Workflow, id);
}

namespace Mynah.Server.Directory.Repositories;

/// <summary>Published before a repository is moved or deleted, to stop its unfinished pipelines.</summary>
/// <param name="RepositoryId">The repository.</param>
/// <param name="By">The login of the user who asked.</param>
internal sealed record RepositoryRemoving(long RepositoryId, string By);

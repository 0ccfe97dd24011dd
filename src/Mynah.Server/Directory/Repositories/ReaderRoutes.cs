using Mynah.Server.Directory.Access;

namespace Mynah.Server.Directory.Repositories;

/// <summary>Routes for the repositories whose pipelines may clone a repository, such as for a submodule.</summary>
internal static class ReaderRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        var readers = routes.MapGroup("/api/repos/{repo_id:long}/readers").Allow(Audience.RepositoryAdministrators);
        readers.MapGet("", ListAsync);
        readers.MapPut("/{reader_id:long}", AddAsync);
        readers.MapDelete("/{reader_id:long}", RemoveAsync);
    }

    private static async Task<List<ReaderInfo>> ListAsync(Repository repository, Page page, Database database) =>
    [
        .. await database.ReadAsync(db => db.QueryAsync<ReaderInfo>(
            """
            SELECT id, full_name FROM repository_readers JOIN repositories ON id = reader_id
            WHERE repository_id = @Id ORDER BY name_key LIMIT @Limit OFFSET @Offset
            """,
            new { repository.Id, page.Limit, page.Offset })),
    ];

    private static async Task<ReaderInfo> AddAsync(
        long reader_id,
        Repository repository,
        Caller caller,
        Guard guard,
        Database database)
    {
        var found = await database.ReadAsync(db => db.FindRepositoryAsync(reader_id));
        var reader = await guard.RequireAsync(caller, found, Role.Read);
        await database.WriteAsync(async transaction =>
        {
            await transaction.Db.ExecuteAsync(
                """
                INSERT INTO repository_readers (repository_id, reader_id) VALUES (@Id, @reader_id)
                ON CONFLICT (repository_id, reader_id) DO NOTHING
                """,
                new { repository.Id, reader_id });
            await transaction.AuditAsync(caller.Name, "reader.add", repository.FullName, reader.FullName);
        });
        return new ReaderInfo(reader.Id, reader.FullName);
    }

    private static Task<NoContent> RemoveAsync(
        long reader_id,
        Repository repository,
        Caller caller,
        Database database) =>
        database.WriteAsync(async transaction =>
        {
            var removed = await transaction.Db.ExecuteAsync(
                "DELETE FROM repository_readers WHERE repository_id = @Id AND reader_id = @reader_id",
                new { repository.Id, reader_id });
            if (removed == 0 || await transaction.Db.FindRepositoryAsync(reader_id) is not { } reader)
            {
                throw Errors.NotFound("such reader");
            }

            await transaction.AuditAsync(caller.Name, "reader.remove", repository.FullName, reader.FullName);
            return TypedResults.NoContent();
        });
}

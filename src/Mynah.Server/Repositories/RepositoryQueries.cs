using System.Data.Common;
using Mynah.Server.Groups;

namespace Mynah.Server.Repositories;

internal static class RepositoryQueries
{
    public static Task<Repository?> FindRepositoryAsync(this DbConnection db, long id) =>
        db.QuerySingleOrDefaultAsync<Repository>("SELECT * FROM repositories WHERE id = @id", new { id });

    public static Task<Repository?> FindRepositoryAsync(this DbConnection db, string fullName) =>
        db.QuerySingleOrDefaultAsync<Repository>(
            "SELECT * FROM repositories WHERE name_key = @key",
            new { key = Names.Key(fullName) });
}

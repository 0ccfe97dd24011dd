namespace Mynah.Server.Runs.Badges;

/// <summary>The repositories whose badges anybody may see.</summary>
internal static class PublishedBadges
{
    public static async Task<bool> ContainsAsync(DbConnection db, long repository) =>
        await db.ExecuteScalarAsync<long>(
            "SELECT COUNT(*) FROM published_badges WHERE repository_id = @repository",
            new { repository }) > 0;

    public static Task AddAsync(Transaction transaction, long repository) =>
        transaction.Db.ExecuteAsync(
            "INSERT INTO published_badges (repository_id) VALUES (@repository) ON CONFLICT (repository_id) DO NOTHING",
            new { repository });

    public static Task RemoveAsync(Transaction transaction, long repository) =>
        transaction.Db.ExecuteAsync(
            "DELETE FROM published_badges WHERE repository_id = @repository",
            new { repository });
}

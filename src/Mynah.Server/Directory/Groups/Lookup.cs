using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Directory.Groups;

/// <summary>
/// Finds groups and repositories by a user's path. Agola prefixes paths with <c>org/</c> or <c>user/</c>. The literal
/// path is tried first, since an organisation may be called "org".
/// </summary>
internal static class Lookup
{
    public static async Task<Group?> LookUpGroupAsync(this DbConnection db, string path) =>
        await db.FindGroupAsync(Tidy(path)) ?? await db.FindGroupAsync(await WithoutKindAsync(db, Tidy(path)));

    public static async Task<Repository?> LookUpRepositoryAsync(DbConnection db, string path) =>
        await db.FindRepositoryAsync(Tidy(path))
            ?? await db.FindRepositoryAsync(await WithoutKindAsync(db, Tidy(path)));

    /// <summary>Returns the path for something new, without Agola's prefix if it has one.</summary>
    public static async Task<string> PlainPathAsync(DbConnection db, string path) =>
        await db.FindGroupAsync(path.Split('/', 2)[0]) is null ? await WithoutKindAsync(db, path) : path;

    private static async Task<string> WithoutKindAsync(DbConnection db, string path) =>
        path.Split('/', 3) is [("org" or "user") and var kind, var top, ..]
        && await db.FindGroupAsync(top) is { } group
        && (group.UserId is null) == (kind == "org")
            ? path[(kind.Length + 1)..]
            : path;

    /// <summary>Decodes slashes, which the router leaves encoded, and trims them from both ends.</summary>
    private static string Tidy(string path) => path.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase).Trim('/');
}

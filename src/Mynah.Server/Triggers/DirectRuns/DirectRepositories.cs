using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Triggers.DirectRuns;

/// <summary>
/// Manages the repositories that hold direct runs: one per user and checkout, so no two share a cache. Each is in its
/// user's own group and has a name ending in a digest, so it cannot impersonate a repository that a filter or an
/// agent's label names.
/// </summary>
internal sealed class DirectRepositories(Database database, RepositoryCreator creator, Site site)
{
    private const int MaxStemLength = 60;
    private const int DigestLength = 12;

    public async Task<RepositoryInfo> EnsureAsync(Caller caller, DirectCheckout checkout)
    {
        var key = DirectLimits.Required(checkout.Checkout, "checkout");
        var stem = string.Concat(DirectLimits.Text(checkout.Name, "name")
            .Take(MaxStemLength)
            .Select(character => char.IsAsciiLetterOrDigit(character) || character == '_' ? character : '-'));
        var name = $"{(stem.Trim('-') is [_, ..] clean ? clean : "project")}.direct-{Tokens.Hash(key)[..DigestLength]}";

        var repository = await database.WriteAsync(transaction => EnsureAsync(transaction, caller, name));
        return repository.ToInfo(site);
    }

    /// <summary>Finds the caller's own repository. Not even an administrator may run in another user's.</summary>
    public async Task<Repository> FindAsync(Caller caller, long id) =>
        await database.ReadAsync(db => db.QuerySingleOrDefaultAsync<Repository>(
            """
            SELECT repositories.* FROM repositories JOIN project_groups ON project_groups.id = group_id
            WHERE repositories.id = @id AND source = 'direct' AND user_id = @user
            """,
            new { id, user = caller.User!.Id }))
        ?? throw Errors.NotFound("such repository for your direct runs");

    private async Task<Repository> EnsureAsync(Transaction transaction, Caller caller, string name)
    {
        var owner = await transaction.Db.ExecuteScalarAsync<string?>(
            "SELECT path FROM project_groups WHERE user_id = @Id",
            new { caller.User!.Id });
        var fullName = $"{owner ?? throw Errors.NotFound("group of your own to hold direct runs")}/{name}";
        if (await transaction.Db.FindRepositoryAsync(fullName) is { } known)
        {
            return known.Source == SourceKind.Direct
                ? known
                : throw Errors.Conflict($"{fullName} is an ordinary repository; rename it to make room");
        }

        // Direct runs from one checkout are independent, so a later run does not cancel an earlier one.
        var created = await creator.CreateAsync(transaction, caller, fullName, SourceKind.Direct);
        created = created with { CancelEvents = "" };
        await RepositoryWriter.SaveSettingsAsync(transaction, created);
        return created;
    }
}

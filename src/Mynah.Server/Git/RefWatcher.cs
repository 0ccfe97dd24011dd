using Mynah.Pipelines.Triggers;
using Mynah.Server.Data;
using Mynah.Server.Pipelines;
using Mynah.Server.Repositories;
using Repository = Mynah.Server.Repositories.Repository;

namespace Mynah.Server.Git;

/// <summary>
/// Starts a pipeline for each branch or tag that git has moved since it was last seen. The pipeline and the sighting
/// are one transaction, so a push gets exactly one pipeline however the server is interrupted.
/// </summary>
internal sealed class RefWatcher(GitStore store, ChangedFiles changes, PipelineCreator creator, Database database)
{
    // A first push of an old project brings all its tags, and nobody wants all its releases built again.
    private const int MostTags = 5;

    /// <summary>The caller has the repository's turn. Gives a line for each ref, for whoever pushed.</summary>
    public async Task<List<string>> CatchUpAsync(long repositoryId, string sender, CancellationToken cancel)
    {
        var refs = await store.RefsAsync(repositoryId, cancel);
        var seen = (await database.ReadAsync(db => db.QueryAsync<SeenRef>(
            "SELECT name, sha FROM seen_refs WHERE repository_id = @repositoryId",
            new { repositoryId }))).ToDictionary(known => known.Name, known => known.Sha);
        var moved = refs.Where(current => seen.GetValueOrDefault(current.Key) != current.Value).ToList();
        var gone = seen.Keys.Except(refs.Keys).ToList();
        if (moved.Count + gone.Count == 0 || await database.ReadAsync(db => db.FindRepositoryAsync(repositoryId)) is not { } repository)
        {
            return [];
        }

        repository = await AdoptDefaultBranchAsync(repository, refs, seen, cancel);
        var tags = moved.FindAll(current => IsTag(current.Key));
        var passedOver = !repository.IsActive ? moved : tags.Count > MostTags ? tags : [];
        await ForgetAsync(repository, gone, passedOver);

        List<string> notes = passedOver.Count == 0 ? []
            : repository.IsActive ? [$"{tags.Count} tags came at once, which is more than {MostTags}, so none starts a pipeline"]
            : ["the repository is switched off, so no pipeline starts"];
        foreach (var (name, sha) in moved.Except(passedOver))
        {
            var trunk = name == Commit.BranchPrefix + repository.DefaultBranch ? null : refs.GetValueOrDefault(Commit.BranchPrefix + repository.DefaultBranch);
            var request = new PipelineRequest(repository, IsTag(name) ? EventKind.Tag : EventKind.Push, (await store.FindCommitAsync(repository.Id, sha, name, cancel))!)
            {
                Sender = sender,
                ChangedFiles = IsTag(name) ? [] : await changes.FindAsync(repository.Id, seen.GetValueOrDefault(name), sha, trunk, cancel),
                Alongside = transaction => SeeAsync(transaction, repository, name, sha),
            };
            notes.AddRange((await creator.CreateInTurnAsync(request, cancel)).Notes);
        }

        return notes;
    }

    public static Task SeeAsync(Transaction transaction, Repository repository, string name, string sha) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO seen_refs (repository_id, name, sha) VALUES (@Id, @name, @sha)
            ON CONFLICT (repository_id, name) DO UPDATE SET sha = excluded.sha
            """,
            new { repository.Id, name, sha });

    private static bool IsTag(string name) => name.StartsWith(Commit.TagPrefix, StringComparison.Ordinal);

    private async Task ForgetAsync(Repository repository, List<string> gone, List<KeyValuePair<string, string>> passedOver)
    {
        if (gone.Count + passedOver.Count == 0)
        {
            return;
        }

        await database.WriteAsync(async transaction =>
        {
            foreach (var name in gone)
            {
                await transaction.Db.ExecuteAsync(
                    "DELETE FROM seen_refs WHERE repository_id = @Id AND name = @name",
                    new { repository.Id, name });
            }

            foreach (var (name, sha) in passedOver)
            {
                await SeeAsync(transaction, repository, name, sha);
            }
        });
    }

    /// <summary>If the first branches to arrive lack the default one, one of them becomes it.</summary>
    private async Task<Repository> AdoptDefaultBranchAsync(
        Repository repository,
        Dictionary<string, string> refs,
        Dictionary<string, string> seen,
        CancellationToken cancel)
    {
        var first = refs.Keys.Where(name => !IsTag(name)).OrderBy(name => name != "refs/heads/master").FirstOrDefault();
        if (first is null || refs.ContainsKey(Commit.BranchPrefix + repository.DefaultBranch) || !seen.Keys.All(IsTag))
        {
            return repository;
        }

        var branch = first[Commit.BranchPrefix.Length..];
        await store.Git(repository.Id, "symbolic-ref", "HEAD", first).ReadAsync(cancel);
        await database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
            "UPDATE repositories SET default_branch = @branch WHERE id = @Id",
            new { branch, repository.Id }));
        return repository with { DefaultBranch = branch };
    }

    internal sealed record SeenRef(string Name, string Sha);
}

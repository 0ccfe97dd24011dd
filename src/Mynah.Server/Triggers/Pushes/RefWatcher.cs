using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Git;
using Mynah.Server.Runs.Creation;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Triggers.Pushes;

/// <param name="Notes">Messages for the pusher.</param>
/// <param name="IsComplete">False if a pipeline could not be started yet.</param>
internal sealed record CatchUp(IReadOnlyList<string> Notes, bool IsComplete)
{
    /// <summary>Whether a pipeline is missing for a transient cause, such as an outage of the database.</summary>
    public bool IsBlocked { get; init; }
}

/// <summary>
/// Starts a pipeline for each branch or tag that has moved since it was last seen. The pipeline and the seen ref are
/// stored in one transaction, so a push gets exactly one pipeline even if the server is interrupted.
/// </summary>
internal sealed class RefWatcher(
    GitStore store,
    ChangedFiles changes,
    PipelineCreator creator,
    Database database,
    ILogger<RefWatcher> log)
{
    // An old project's first push brings all its tags and branches, which should not all be built.
    private const int MaxTags = 5;
    private const int MaxNewBranches = 50;

    /// <summary>The caller holds the repository lock.</summary>
    public Task<CatchUp> CatchUpAsync(long repositoryId, string sender, CancellationToken cancel) =>
        CatchUpAsync(repositoryId, new Pusher(sender), cancel);

    /// <summary>The caller holds the repository lock.</summary>
    public async Task<CatchUp> CatchUpAsync(long repositoryId, Pusher pusher, CancellationToken cancel)
    {
        var refs = new Refs(await store.RefsAsync(repositoryId, cancel), await SeenAsync(repositoryId));
        var moved = refs.Now.Keys.Where(name => refs.Seen.GetValueOrDefault(name) != refs.Now[name]).ToList();
        var gone = refs.Seen.Keys.Except(refs.Now.Keys).ToList();
        if (moved.Count + gone.Count == 0
            || await database.ReadAsync(db => db.FindRepositoryAsync(repositoryId)) is not { } repository)
        {
            return new CatchUp([], IsComplete: true);
        }

        repository = await AdoptDefaultBranchAsync(repository, refs);
        var notes = new List<string>();
        var passedOver = PassOver(repository, refs, moved, notes);
        await RecordAsync(repository, refs, gone, passedOver);

        var (isComplete, isHindered) = (true, false);
        foreach (var name in moved.Except(passedOver).OrderBy(name => name != TrunkOf(repository)))
        {
            try
            {
                notes.AddRange((await StartAsync(repository, refs, name, pusher, cancel)).Notes);
            }
            catch (Exception error) when (!cancel.IsCancellationRequested)
            {
                log.Failed($"Starting the pipeline of {repository.FullName} for {name}", error);
                var why = Database.IsFull(error) ? "the server's disk is full" : "the server's log says why";
                notes.Add($"{name}: it is stored, but its pipeline cannot start yet; {why}");
                isComplete = false;
                isHindered |= Database.IsTransient(error);
            }
        }

        return new CatchUp(notes, isComplete) { IsBlocked = isHindered };
    }

    public static Task SeeAsync(Transaction transaction, Repository repository, string name, string sha) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO seen_refs (repository_id, name, sha) VALUES (@Id, @name, @sha)
            ON CONFLICT (repository_id, name) DO UPDATE SET sha = excluded.sha
            """,
            new { repository.Id, name, sha });

    /// <summary>Checks again in the database, because a network file system can lose the repository lock.</summary>
    private static async Task SeeOnceAsync(Transaction transaction, Repository repository, string name, string sha)
    {
        var seen = await transaction.Db.ExecuteScalarAsync<string?>(
            "SELECT sha FROM seen_refs WHERE repository_id = @Id AND name = @name",
            new { repository.Id, name });
        await (seen == sha
            ? throw new InvalidOperationException("another server has started it; do locks work in the git folder?")
            : SeeAsync(transaction, repository, name, sha));
    }

    private static bool IsTag(string name) => name.StartsWith(Commit.TagPrefix, StringComparison.Ordinal);

    private static string TrunkOf(Repository repository) => Commit.BranchPrefix + repository.DefaultBranch;

    /// <summary>Returns the refs that start no pipeline, and adds the reasons to the notes.</summary>
    private static List<string> PassOver(Repository repository, Refs refs, List<string> moved, List<string> notes)
    {
        if (!repository.IsActive)
        {
            notes.Add("the repository is switched off, so no pipeline starts");
            return moved;
        }

        var passedOver = new List<string>();
        var tags = moved.FindAll(IsTag);
        if (tags.Count > MaxTags)
        {
            notes.Add($"{tags.Count} tags came at once, which is more than {MaxTags}, so none starts a pipeline");
            passedOver.AddRange(tags);
        }

        var added = moved.FindAll(name => !IsTag(name) && !refs.Seen.ContainsKey(name) && name != TrunkOf(repository));
        if (added.Count > MaxNewBranches)
        {
            notes.Add(
                $"{added.Count} new branches came at once, which is more than {MaxNewBranches}, so none of them "
                + "starts a pipeline");
            passedOver.AddRange(added);
        }

        return passedOver;
    }

    private async Task<Dictionary<string, string>> SeenAsync(long repository)
    {
        var rows = await database.ReadAsync(db => db.QueryAsync<SeenRef>(
            "SELECT name, sha FROM seen_refs WHERE repository_id = @repository",
            new { repository }));
        return rows.ToDictionary(row => row.Name, row => row.Sha);
    }

    private async Task<CreateResult> StartAsync(
        Repository repository,
        Refs refs,
        string name,
        Pusher pusher,
        CancellationToken cancel)
    {
        var sha = refs.Now[name];
        var commit = await store.FindCommitAsync(repository.Id, sha, name, cancel)
            ?? throw new GitException($"git cannot read the commit {sha}");
        var request = new PipelineRequest(repository, IsTag(name) ? EventKind.Tag : EventKind.Push, commit)
        {
            Sender = pusher.Sender,
            Chain = pusher.Chain,
            InSameTransaction = transaction => SeeOnceAsync(transaction, repository, name, sha),
        };
        if (!IsTag(name))
        {
            var trunk = name == TrunkOf(repository) ? null : refs.Now.GetValueOrDefault(TrunkOf(repository));
            var before = refs.Seen.GetValueOrDefault(name);
            var files = await changes.FindAsync(repository.Id, before, sha, trunk, cancel);
            request = request with { ChangedFiles = files };
        }

        return await creator.CreateLockedAsync(request, cancel);
    }

    private async Task RecordAsync(Repository repository, Refs refs, List<string> gone, List<string> passedOver)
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

            foreach (var name in passedOver)
            {
                await SeeAsync(transaction, repository, name, refs.Now[name]);
            }
        });
    }

    /// <summary>If the first push lacks the default branch, makes one of the pushed branches the default.</summary>
    private async Task<Repository> AdoptDefaultBranchAsync(Repository repository, Refs refs)
    {
        var first = refs.Now.Keys.Where(name => !IsTag(name)).MinBy(name => name != "refs/heads/master");
        if (first is null || refs.Now.ContainsKey(TrunkOf(repository)) || !refs.Seen.Keys.All(IsTag))
        {
            return repository;
        }

        var branch = first[Commit.BranchPrefix.Length..];
        await database.WriteAsync(transaction =>
            RepositoryWriter.SetDefaultBranchAsync(transaction, repository.Id, branch));
        return repository with { DefaultBranch = branch };
    }

    internal sealed record SeenRef(string Name, string Sha);

    private sealed record Refs(Dictionary<string, string> Now, Dictionary<string, string> Seen);
}

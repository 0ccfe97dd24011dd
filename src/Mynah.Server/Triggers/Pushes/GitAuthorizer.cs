using Mynah.Pipelines.Patterns;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Directory.Users;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Runs.Pipelines;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Server.Triggers.Pushes;

/// <param name="Sender">A user's login. For a workflow's push, it is the sender of that workflow's pipeline.</param>
internal sealed record Pusher(string Sender)
{
    /// <summary>The chain position of the pipelines that a workflow's push starts.</summary>
    public PipelineChain? Chain { get; init; }

    /// <summary>Why the whole push is refused; null if it is not.</summary>
    public string? Refusal { get; init; }
}

/// <summary>Decides who may fetch from and push to a repository that is named in a git URL.</summary>
internal sealed class GitAuthorizer(Database database, Guard guard, RepositoryCreator creator)
{
    public async Task<Repository> ToReadAsync(Caller caller, string name)
    {
        var repository = await database.ReadAsync(db => db.FindRepositoryAsync(name));
        if ((caller.Workflow ?? caller.Step?.Workflow) is not { } workflow)
        {
            return await guard.RequireAsync(caller, repository, Role.Read);
        }

        return repository is not null && await database.ReadAsync(db => MayCloneAsync(db, workflow, repository))
            ? repository
            : throw Errors.Forbidden(
                $"there is no repository {name} that this pipeline may read; if it exists, its administrator can add "
                + "the pipeline's repository to its readers");
    }

    /// <summary>Returns null if the repository does not exist and the caller may create it.</summary>
    public async Task<Repository?> ToWriteAsync(Caller caller, string name)
    {
        if (caller.Step is { } grant)
        {
            return await ToWriteAsync(grant, name);
        }

        if (caller.User is null)
        {
            throw Errors.Unauthenticated();
        }

        if (await database.ReadAsync(db => db.FindRepositoryAsync(name)) is not { } repository)
        {
            await database.ReadAsync(db => RepositoryCreator.CheckAsync(db, caller, name));
            return null;
        }

        await guard.RequireAsync(caller, repository, Role.Write);
        return repository.IsMirror
            ? throw Errors.Forbidden($"{repository.FullName} is a mirror; push to {repository.RemoteUrl}")
            : repository;
    }

    /// <summary>
    /// If several first pushes race, one creates the repository and the others need write access to it.
    /// </summary>
    public async Task<Repository> CreateAsync(Caller caller, string name)
    {
        await database.WriteAsync(async transaction => await transaction.Db.FindRepositoryAsync(name)
            ?? await creator.CreateAsync(transaction, caller, name, SourceKind.Hosted));
        return await ToWriteAsync(caller, name) ?? throw Errors.NotFound("such repository");
    }

    /// <summary>Identifies the pusher, and checks a step's push against its allowed refs and chain limits.</summary>
    public async Task<Pusher> IdentifyAsync(Caller caller, PushCommands commands)
    {
        if (caller.Step is not { } grant)
        {
            return new Pusher(caller.Name);
        }

        return await database.ReadAsync(async db =>
        {
            var chain = await PipelineChain.AfterAsync(db, grant.Workflow.PipelineId);
            return new Pusher((await db.FindPipelineAsync(grant.Workflow.PipelineId))?.Sender ?? "")
            {
                Chain = chain,
                Refusal = CheckRefs(grant, commands) ?? await chain.RefusalAsync(db),
            };
        });
    }

    /// <summary>Returns an error message if the step may not push these refs, otherwise null.</summary>
    private static string? CheckRefs(GitGrant grant, PushCommands commands)
    {
        if (!commands.IsFullyRead)
        {
            return "a workflow's push must be a plain list of refs, without a signature";
        }

        var globs = grant.PushRefs.Select(pattern => Glob.Parse(pattern).Value).ToList();
        return commands.Refs.FirstOrDefault(name => !globs.Exists(glob => glob.Matches(name))) is { } forbidden
            ? $"the workflow's \"permissions\" do not allow a push to {Quote(forbidden)}"
            : null;
    }

    private async Task<Repository> ToWriteAsync(GitGrant grant, string name) =>
        await database.ReadAsync(db => db.FindRepositoryAsync(name)) switch
        {
            { Source: SourceKind.Hosted } own when own.Id == grant.Workflow.RepositoryId => grant.PushRefs.Count > 0
                ? own
                : throw Errors.Forbidden("this workflow may not push; list the refs under \"permissions\""),
            _ => throw Errors.Forbidden("a workflow may push only to its own repository"),
        };

    /// <summary>
    /// A pipeline can print whatever it clones. So it may clone another repository only if everyone who can see its log
    /// can read that repository anyway, or if that repository's administrator allows it.
    /// </summary>
    private static async Task<bool> MayCloneAsync(DbConnection db, HeldWorkflow workflow, Repository wanted)
    {
        if (wanted.Id == workflow.RepositoryId)
        {
            return true;
        }

        var visibility = await VisibilityAsync(db, wanted);
        if (visibility == Visibility.Public)
        {
            return true;
        }

        if (await db.FindPipelineAsync(workflow.PipelineId) is not { IsFork: false } pipeline
            || await db.FindRepositoryAsync(workflow.RepositoryId) is not { } own)
        {
            return false;
        }

        if (own.Source == SourceKind.Direct)
        {
            return await db.FindUserAsync(pipeline.Sender) is { } user
                && await db.RoleInAsync(new Caller(user), wanted) >= Role.Read;
        }

        // People who push to a mirrored repository may have no account on this server.
        var isAmongUsers = own.Source == SourceKind.Hosted && await VisibilityAsync(db, own) != Visibility.Public;
        return (visibility == Visibility.Internal && isAmongUsers) || await db.ExecuteScalarAsync<long>(
            "SELECT COUNT(*) FROM repository_readers WHERE repository_id = @Id AND reader_id = @RepositoryId",
            new { wanted.Id, workflow.RepositoryId }) > 0;
    }

    private static async Task<Visibility> VisibilityAsync(DbConnection db, Repository repository) =>
        (await db.GroupChainAsync(repository.GroupId))
        .Select(group => group.Visibility)
        .Append(repository.Visibility)
        .Min();
}

using Microsoft.AspNetCore.Mvc;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Secrets.Levels;
using Mynah.Server.Secrets.Supply;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Secrets.Variables;

/// <summary>Explains which value of each variable a pipeline would get, without decrypting any secret.</summary>
internal static class EffectiveVariableRoutes
{
    private const int MaxRefLength = 1024;

    public static void Map(IEndpointRouteBuilder routes) => routes
        .MapGet($"{LevelRoutes.Repository.Prefix}/effective-variables", ExplainAsync)
        .Allow(LevelRoutes.Repository.Readers);

    private static async Task<List<EffectiveVariable>> ExplainAsync(
        Repository repository,
        string? branch,
        string? tag,
        [FromQuery(Name = "ref")] string? fullRef,
        [FromQuery(Name = "event")] string? eventName,
        bool? fork,
        Database database)
    {
        var reference = (branch, tag, fullRef) switch
        {
            (_, null, null) => Commit.BranchPrefix + (branch ?? repository.DefaultBranch),
            (null, _, null) => Commit.TagPrefix + tag,
            (null, null, _) => fullRef,
            _ => throw Errors.Invalid("give only one of \"branch\", \"tag\" and \"ref\""),
        };
        if (reference.Length > MaxRefLength)
        {
            throw Errors.Invalid($"the ref is longer than the limit of {MaxRefLength} characters");
        }

        var kind = eventName is null ? UsualEvent(reference) : EventKinds.Parse(eventName)
            ?? throw Errors.Invalid($"event: use one of {string.Join(", ", EventKinds.Names)}");
        var choices = await database.ReadAsync(async db =>
        {
            var access = await SecretAccess.ReadAsync(db, repository, kind);
            return new VariableChooser(access, reference, kind.IsAboutPullRequest())
                .ChooseAll(await db.VariablesAsync(access.Chain));
        });

        var withheld = repository.Source == SourceKind.Direct ? "a direct run gets only what is passed to it"
            : fork == true && !repository.SecretsForForks ? "the repository gives forks no secrets"
            : null;
        return choices.ConvertAll(choice =>
            withheld is null ? choice.Account : choice.Account with { HasValue = false, Reason = withheld });
    }

    private static EventKind UsualEvent(string reference) => reference switch
    {
        _ when reference.StartsWith(Commit.BranchPrefix, StringComparison.Ordinal) => EventKind.Push,
        _ when reference.StartsWith(Commit.TagPrefix, StringComparison.Ordinal) => EventKind.Tag,
        _ => EventKind.PullRequest,
    };
}

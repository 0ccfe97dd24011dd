using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Runs.Pipelines;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Dispatch.Identity;

/// <summary>A step's token claims. Trust policies match these strings, so their format must not change.</summary>
internal sealed class StepIdentity(Repository repository, Pipeline pipeline, string workflow, string step)
{
    private readonly Trigger _trigger = pipeline.ReadTrigger();

    public static IReadOnlyList<string> ClaimNames { get; } =
    [
        "iss", "sub", "aud", "iat", "nbf", "exp", "jti", "origin", "repository", "repository_id", "repository_owner",
        "repository_owner_id", "ref", "ref_type", "event", "deploy_target", "commit", "pipeline_id", "pipeline_number",
        "workflow", "step", "actor",
    ];

    /// <summary>User-chosen parts of the subject are escaped, so they cannot imitate the parts that follow.</summary>
    public string Subject =>
        $"{Origin}:{Escape(repository.FullName)}@{repository.Id}"
        + (Ref is null ? "" : $":ref:{Escape(Ref)}")
        + (Event is null ? "" : $":event:{Event}")
        + (DeployTarget is null ? "" : $":target:{Escape(DeployTarget)}");

    /// <summary>
    /// For a fork or a direct run, each claim is prefixed with the origin, so the repository's trust policies do not
    /// match.
    /// </summary>
    public IEnumerable<(string Name, string Value)> Claims => Facts
        .Where(fact => fact.Value is [_, ..])
        .Select(fact => (fact.Name, Origin == "repo" ? fact.Value! : $"{Origin}:{fact.Value}"))
        .Prepend(("origin", Origin));

    private (string Name, string? Value)[] Facts =>
    [
        ("repository", repository.FullName),
        ("repository_id", $"{repository.Id}"),
        ("repository_owner", repository.Owner),
        ("repository_owner_id", $"{repository.GroupId}"),
        ("ref", Ref),
        ("ref_type", RefType),
        ("event", Event),
        ("deploy_target", DeployTarget),
        ("commit", _trigger.Commit.Sha),
        ("pipeline_id", $"{pipeline.Id}"),
        ("pipeline_number", $"{pipeline.Number}"),
        ("workflow", workflow),
        ("step", step),
        ("actor", pipeline.Sender),
    ];

    private string Origin => IsDirect ? "direct" : pipeline.IsFork ? "fork" : "repo";

    /// <summary>A direct run's user chooses its trigger, so the token leaves the trigger out.</summary>
    private bool IsDirect => repository.Source == SourceKind.Direct;

    /// <summary>
    /// A pull request's ref is never a branch, whatever its forge calls the ref, and even after the merge.
    /// </summary>
    private string? Ref => _trigger switch
    {
        _ when IsDirect => null,
        { PullRequest.Number: var number } => $"refs/pull/{number}/head",
        _ => _trigger.Commit.Ref,
    };

    private string? RefType => Ref?.Split('/') switch
    {
        null => null,
        ["refs", "heads", ..] => "branch",
        ["refs", "tags", ..] => "tag",
        ["refs", "pull" or "merge-requests", ..] => "pull_request",
        _ => "other",
    };

    /// <summary>Variables can change what a step runs, so a restart that adds variables counts as manual.</summary>
    private string? Event => _trigger.Event switch
    {
        _ when IsDirect => null,
        EventKind.Push or EventKind.Tag or EventKind.Release when pipeline.ReadVariables().Count > 0 => "manual",
        var kind => kind.Name(),
    };

    private string? DeployTarget => !IsDirect && _trigger.Event == EventKind.Deployment ? _trigger.DeployTarget : null;

    private static string Escape(string text) => string.Concat(Encoding.UTF8.GetBytes(text).Select(value =>
        char.IsAsciiLetterOrDigit((char)value) || "-_./+".Contains((char)value) ? $"{(char)value}" : $"%{value:X2}"));
}

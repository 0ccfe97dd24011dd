using Mynah.Pipelines.Images;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Agents;
using Mynah.Server.Directory.Access;
using Mynah.Server.Forges.Links;
using Mynah.Server.Git;
using Mynah.Server.Runs.Pipelines;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Dispatch.Jobs;

/// <summary>
/// Adds <c>CI_NETRC_*</c> to steps when their workflow is dispatched. The stored plan holds neither the variables nor
/// the decision, so withdrawing trust also affects pipelines that have already started.
/// </summary>
internal sealed class StepCredentials(
    Database database,
    RemoteCredentials remotes,
    AgentAccess forges,
    ServerOptions options,
    Site site)
{
    // No stored secret can have this name. As a secret, the password is masked and is kept out of a pod's spec.
    private const string SecretName = "netrc password\n";

    /// <summary>Returns the workflow and its secrets, with credentials added for the eligible steps.</summary>
    public async Task<(Workflow Workflow, JobSecrets Secrets)> AddAsync(
        Assignment assignment,
        Workflow workflow,
        JobSecrets secrets)
    {
        var (repository, pipeline) = (assignment.Repository, assignment.Pipeline);
        if (pipeline.IsFork || repository.Source == SourceKind.Direct)
        {
            return (workflow, secrets);
        }

        var mayAsk = repository.Source == SourceKind.Hosted
            && EventKinds.Parse(pipeline.Event)?.IsAboutPullRequest() == false;
        var pushRefs = mayAsk ? workflow.PushRefs : null;
        var policy = repository.PolicyUnder(options);
        var needsLogin = options.AuthenticatesPublicRepositories || !IsPublic(repository);
        bool Gets(Step step) => step is { Skip: null, Action: RunContainer, Role: not StepRole.Service }
            && (pushRefs is not null || (needsLogin && IsTrusted(step, policy)));

        if (!workflow.Steps.Any(Gets) || await LoginAsync(assignment, pushRefs ?? []) is not var (username, password))
        {
            return (workflow, secrets);
        }

        var machine = new Uri(repository.CloneUrl(site)).IdnHost;
        Step WithLogin(Step step) => step with
        {
            Environment = new Dictionary<string, Value>(step.Environment)
            {
                ["CI_NETRC_MACHINE"] = Value.Of(machine),
                ["CI_NETRC_USERNAME"] = Value.Of(username),
                ["CI_NETRC_PASSWORD"] = Value.Of(new SecretPart(SecretName, step.Source)),
            },
        };
        return (
            workflow with { Steps = [.. workflow.Steps.Select(step => Gets(step) ? WithLogin(step) : step)] },
            new JobSecrets
            {
                Secrets = new Dictionary<string, string>(secrets.Secrets) { [SecretName] = password },
                Variables = secrets.Variables,
                Masked = secrets.Masked,
                Registries = secrets.Registries,
            });
    }

    /// <summary>A mirror counts as private, because it has credentials only if its host requires them.</summary>
    private static bool IsPublic(Repository repository) => repository.Source switch
    {
        SourceKind.Forge => !repository.IsPrivateOnForge,
        SourceKind.Hosted => repository.Visibility == Visibility.Public,
        _ => false,
    };

    /// <summary>A guarded step runs only its image's own program, never commands from the pipeline file.</summary>
    private static bool IsTrusted(Step step, Policy policy) => policy.Trust.HasFlag(Trust.Security)
        || (step is { IsGuarded: true, Action: RunContainer run }
            && ImageName.IsListed(run.Container.Image, policy.TrustedClonePlugins));

    /// <summary>
    /// Returns null if there is no password, as with SSH, or if the forge token is withheld from the agent.
    /// </summary>
    private async Task<(string Username, string Password)?> LoginAsync(
        Assignment assignment,
        IReadOnlyList<string> pushRefs)
    {
        var (repository, _, row, lease) = assignment;
        switch (repository.Source)
        {
            case SourceKind.Hosted:
                var token = await database.WriteAsync(
                    LockScope.OfWorkflow(row.Id),
                    transaction => GitTokens.AddGitTokenAsync(transaction, row.Id, lease, pushRefs));
                return ("mynah", token);
            case SourceKind.Forge when GitUrl.TryParse(repository.RemoteUrl) is { IsWeb: true }:
                // GitLab requires this username, and the other forges accept any.
                const string Username = "oauth2";
                var keepersToken = await forges.TokenAsync(repository, row.AgentId ?? 0);
                return keepersToken is null ? null : (Username, keepersToken);
            case SourceKind.Remote when GitUrl.TryParse(repository.RemoteUrl) is { IsWeb: true }:
                var remote = await database.ReadAsync(db => db.FindRemoteAsync(repository.Id));
                return remote is not null && remotes.AccessOf(remote) is { Password: [_, ..] password } access
                    ? (access.Username ?? "git", password)
                    : null;
            default:
                return null;
        }
    }
}

/// <summary>A workflow that is being handed to an agent, and its new lease.</summary>
internal sealed record Assignment(Repository Repository, Pipeline Pipeline, WorkflowRow Row, string Lease);

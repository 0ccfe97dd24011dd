using Mynah.Pipelines.Planning;
using Mynah.Protocol.Agents;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Links;
using Mynah.Server.Git;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Dispatch.Jobs;

/// <summary>
/// Tells an agent where to fetch a pipeline's commit: always from this server, which has pinned the commit. A mirror's
/// own credentials are sent only for LFS files and submodules.
/// </summary>
internal sealed class JobSources(
    Database database,
    RemoteCredentials credentials,
    AgentAccess forges,
    Site site,
    ServerOptions options)
{
    public async Task<JobSource> OfAsync(Repository repository, Pipeline pipeline, long? agent)
    {
        if (repository.Source == SourceKind.Forge)
        {
            var (forge, tokenIsFor) = await forges.OfAsync(repository, pipeline, agent);
            return Of(repository, pipeline, forge, tokenIsFor);
        }

        var remote = await database.ReadAsync(db => db.FindRemoteAsync(repository.Id));
        return Of(repository, pipeline, remote is null ? null : credentials.Of(remote));
    }

    /// <param name="repository">The pipeline's repository.</param>
    /// <param name="pipeline">The pipeline whose commit is fetched.</param>
    /// <param name="upstream">The mirror's origin and credentials; null if the repository is hosted here.</param>
    /// <param name="credentialsAreFor">
    /// The repositories that the credentials may be used for; null for their whole host.
    /// </param>
    public JobSource Of(
        Repository repository,
        Pipeline pipeline,
        GitRemote? upstream,
        IReadOnlyList<string>? credentialsAreFor = null) => new()
        {
            Mirror = $"{repository.Id}",
            Site = site.Url,
            Url = $"/git/{repository.FullName}.git",
            Origin = repository.CloneUrl(site),
            Commit = pipeline.ReadTrigger().Commit.Sha,
            Ref = pipeline.Ref,
            IsFork = pipeline.IsFork,
            IsSnapshot = repository.Source == SourceKind.Direct,
            Username = upstream?.Access.Username,
            Password = upstream?.Access.Password,
            SshKey = upstream?.Access.SshKey,
            KnownHosts = upstream?.Access.KnownHosts,
            Certificates = upstream?.Access.Certificates,
            SkipsVerification = upstream?.Access.SkipsVerification ?? false,
            CredentialsAreFor = credentialsAreFor,
            ReachesAnyHost = repository.Trust.HasFlag(Trust.Network) && !pipeline.IsFork,
            PrivateHosts = upstream?.Hosts.Allowed ?? options.GitHosts,
            MaxFetchBytes = options.MaxFetchBytes,
            FetchTimeout = options.FetchTimeout,
        };
}

using Mynah.Pipelines.Planning;
using Mynah.Protocol.Agents;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Forges.Links;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;
using Mynah.Server.Repositories;

namespace Mynah.Server.Sources;

/// <summary>
/// Tells an agent where a pipeline's commit is. That is always this server, which has pinned it. A mirrored
/// repository's own credentials go along only for its large files and its neighbours, such as submodules.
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

    /// <param name="repository">The pipeline's.</param>
    /// <param name="pipeline">Whose commit it is.</param>
    /// <param name="upstream">Where the repository is mirrored from, and with what; null if it is hosted here.</param>
    /// <param name="credentialsAreFor">The only repositories that those serve for; null for all of their host.</param>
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

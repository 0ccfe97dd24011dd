using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Runs.Pipelines;

/// <summary>Returns the trigger that a pipeline was planned with, for <c>mynah run --metadata-file</c>.</summary>
internal static class MetadataRoutes
{
    public static void Map(IEndpointRouteBuilder routes) =>
        routes.MapGet(PipelineRoutes.One + "/metadata", Describe).Allow(Audience.RepositoryWriters);

    private static PipelineMetadata Describe(Repository repository, Pipeline pipeline, Site site)
    {
        var trigger = pipeline.ReadTrigger();
        var (source, server) = (trigger.Repository, trigger.Installation);
        return new PipelineMetadata
        {
            Repo = new MetadataRepository
            {
                Id = repository.Id,
                OrgId = repository.OrgId,
                Owner = source.Owner,
                Name = source.Name,
                RemoteId = source.RemoteId,
                ForgeUrl = source.Url,
                CloneUrl = source.CloneUrl,
                CloneUrlSsh = source.SshCloneUrl,
                DefaultBranch = source.DefaultBranch,
                Private = source.IsPrivate,
                Trusted = repository.ToInfo(site).Trusted,
            },
            Curr = PipelineOf(trigger) with
            {
                Status = pipeline.Status.Name(),
                Finished = pipeline.Finished / 1000,
                Variables = pipeline.ReadVariables().ToDictionary(pair => pair.Key, string? (pair) => pair.Value),
            },
            Prev = trigger.Previous is { } previous ? PipelineOf(previous) : new MetadataPipeline(),
            Sys = new MetadataSystem("mynah", server.Url, server.Host, server.Version),
            Forge = new MetadataForge(source.ForgeType, source.ForgeUrl),
        };
    }

    private static MetadataPipeline PipelineOf(Trigger trigger) => new()
    {
        Number = trigger.Pipeline.Number,
        Parent = trigger.Pipeline.Parent,
        RerunCount = trigger.Pipeline.Reruns,
        Created = trigger.Pipeline.Created?.ToUnixTimeSeconds(),
        Started = trigger.Pipeline.Started?.ToUnixTimeSeconds(),
        Finished = trigger.Pipeline.Finished?.ToUnixTimeSeconds(),
        Status = trigger.Pipeline.Status,
        Event = trigger.Event.Name(),
        EventReason = trigger.Reasons,
        Url = trigger.Pipeline.Url,
        ForgeUrl = trigger.Pipeline.ForgeUrl,
        Target = trigger.DeployTarget,
        Task = trigger.DeployTask,
        Cron = trigger.CronJob,
        Title = trigger.PullRequest?.Title,
        Author = trigger.Pipeline.Author,
        Avatar = trigger.Pipeline.Avatar,
        Commit = CommitOf(trigger),
        Release = new MetadataRelease(trigger.ReleaseTitle, trigger.IsPrerelease),
    };

    private static MetadataCommit CommitOf(Trigger trigger) => new()
    {
        Sha = trigger.Commit.Sha,
        Ref = trigger.Commit.Ref,
        Refspec = trigger.PullRequest is { } request ? $"{request.SourceBranch}:{request.TargetBranch}" : null,
        Branch = trigger.Commit.Branch,
        Message = trigger.Commit.Message,
        Timestamp = trigger.Commit.Time?.ToUnixTimeSeconds(),
        Author = new MetadataAuthor(trigger.Commit.Author, trigger.Commit.AuthorEmail, trigger.Commit.AuthorAvatar),
        ChangedFiles = trigger.ChangedFiles,
        Labels = trigger.PullRequest?.Labels,
        Milestone = trigger.PullRequest?.Milestone,
        Draft = trigger.PullRequest?.IsDraft,
    };
}

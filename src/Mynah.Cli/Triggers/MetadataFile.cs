using System.Text.Json;
using System.Text.Json.Serialization;
using Mynah.Cli.Projects;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Api;

namespace Mynah.Cli.Triggers;

/// <summary>
/// Reads the pipeline metadata that Woodpecker and Crow offer for download. The file's trust flags are ignored, because
/// only the command line can grant trust.
/// </summary>
internal static partial class MetadataFile
{
    /// <summary>Fields that the file omits keep their values from <paramref name="known"/>.</summary>
    public static (Trigger Trigger, Dictionary<string, string> Variables) Read(string path, Trigger known)
    {
        var metadata = Parse(path);
        var installation = known.Installation with { Url = metadata.Sys?.Url ?? "", Host = metadata.Sys?.Host ?? "" };
        var basis = known with { Repository = RepositoryOf(metadata, known.Repository), Installation = installation };
        var blank = basis with { Commit = new Commit("", ""), Pipeline = new PipelineFacts() };
        var current = metadata.Curr ?? throw new InputException($"{path}: \"curr\", the pipeline, is missing");
        var trigger = Apply(current, basis, path) with
        {
            Previous = metadata.Prev is { Number: > 0 } previous ? Apply(previous, blank, path) : null,
        };
        return (trigger, VariablesOf(current, path));
    }

    private static PipelineMetadata Parse(string path)
    {
        var diagnostics = new DiagnosticBag();
        var file = InputFile.ReadText(path, diagnostics) ?? throw new InputException(diagnostics.ToList());
        try
        {
            return JsonSerializer.Deserialize(file.Text, Json.Default.PipelineMetadata) ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            var (line, column) = ((int)(error.LineNumber ?? 0), (int)(error.BytePositionInLine ?? 0));
            var place = new SourceSpan(path, line + 1, column + 1);
            var what = error.InnerException is JsonException
                ? "this is not valid JSON"
                : $"{error.Path} has the wrong type";
            throw new InputException([Diagnostic.Error(place, what) with { SourceLine = file.Line(place.Line) }]);
        }
    }

    private static Dictionary<string, string> VariablesOf(MetadataPipeline pipeline, string path)
    {
        var variables = pipeline.Variables?.ToDictionary(pair => pair.Key, pair => pair.Value ?? "") ?? [];
        return variables.Keys.Any(name => name.Length == 0 || name.AsSpan().ContainsAny('=', '\0'))
            ? throw new InputException($"{path}: a variable needs a name without \"=\"")
            : variables;
    }

    private static Repository RepositoryOf(PipelineMetadata metadata, Repository known) =>
        metadata.Repo is not { Name: [_, ..] } repo ? known : new Repository(repo.Owner ?? "", repo.Name)
        {
            RemoteId = repo.RemoteId ?? "",
            Url = repo.ForgeUrl ?? "",
            CloneUrl = repo.CloneUrl ?? known.CloneUrl,
            SshCloneUrl = repo.CloneUrlSsh ?? "",
            DefaultBranch = repo.DefaultBranch ?? known.DefaultBranch,
            IsPrivate = repo.Private ?? false,
            ForgeType = metadata.Forge?.Type ?? "",
            ForgeUrl = metadata.Forge?.Url ?? "",
        };

    private static Trigger Apply(MetadataPipeline pipeline, Trigger known, string path)
    {
        var kind = EventKinds.Parse(pipeline.Event ?? "push")
            ?? throw new InputException($"{path}: there is no event \"{pipeline.Event}\"");
        var commit = CommitOf(pipeline.Commit, known.Commit, path);
        return known with
        {
            Event = kind,
            Commit = commit,
            PullRequest = kind.IsAboutPullRequest() ? PullRequestOf(pipeline, commit) : null,
            ChangedFiles = [.. pipeline.Commit?.ChangedFiles?.OfType<string>() ?? []],
            Reasons = [.. pipeline.EventReason?.OfType<string>() ?? []],
            CronJob = pipeline.Cron ?? "",
            DeployTarget = pipeline.Target ?? "",
            DeployTask = pipeline.Task ?? "",
            ReleaseTitle = pipeline.Release?.Title ?? "",
            IsPrerelease = pipeline.Release?.IsPrerelease ?? pipeline.Commit?.IsPrerelease ?? false,
            Pipeline = new PipelineFacts
            {
                Number = Math.Max(pipeline.Number ?? 1, 1),
                Parent = pipeline.Parent ?? 0,
                Reruns = pipeline.RerunCount ?? 0,
                Url = pipeline.Url ?? "",
                ForgeUrl = pipeline.ForgeUrl ?? "",
                Author = pipeline.Author ?? "",
                Avatar = pipeline.Avatar ?? "",
                Created = TimeOf(pipeline.Created, path) ?? known.Pipeline.Created,
                Started = TimeOf(pipeline.Started, path) ?? known.Pipeline.Started,
                Finished = TimeOf(pipeline.Finished, path),
                Status = pipeline.Status ?? "",
            },
        };
    }

    private static Commit CommitOf(MetadataCommit? commit, Commit known, string path) => commit is null ? known
        : new Commit(commit.Sha ?? known.Sha, commit.Ref ?? Commit.BranchPrefix + (commit.Branch ?? known.Branch))
        {
            Branch = commit.Branch ?? (commit.Ref is null ? known.Branch : ""),
            Message = commit.Message ?? "",
            Author = commit.Author?.Name ?? "",
            AuthorEmail = commit.Author?.Email ?? "",
            AuthorAvatar = commit.Author?.Avatar ?? "",
            Time = TimeOf(commit.Timestamp, path),
        };

    /// <summary>Zero means "unknown". A time in milliseconds is out of range, and is rejected.</summary>
    private static DateTimeOffset? TimeOf(long? seconds, string path) => seconds is not > 0
        ? null
        : UnixTime.From(seconds.Value) ?? throw new InputException($"{path}: {seconds} is not a time in seconds");

    private static PullRequest PullRequestOf(MetadataPipeline pipeline, Commit commit)
    {
        var data = pipeline.Commit;
        var number = commit.Ref.Split('/').FirstOrDefault(part => part.Length > 0 && part.All(char.IsAsciiDigit));
        var (source, target) = data?.Refspec?.Split(':') is [var from, var to] ? (from, to) : ("", commit.Branch);
        return new PullRequest(number ?? "1", source, target)
        {
            Title = pipeline.Title,
            Labels = [.. data?.Labels?.OfType<string>() ?? []],
            Milestone = data?.Milestone ?? "",
            IsDraft = data?.Draft ?? false,
        };
    }

    /// <summary>Skips the trust flags, which are a boolean in Woodpecker 2 and an object in later versions.</summary>
    private sealed class UnreadTrust : JsonConverter<TrustFlags>
    {
        public override TrustFlags? Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options)
        {
            reader.Skip();
            return null;
        }

        public override void Write(Utf8JsonWriter writer, TrustFlags value, JsonSerializerOptions options) =>
            throw new NotSupportedException();
    }

    [JsonSourceGenerationOptions(
        Converters = [typeof(UnreadTrust)],
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        NumberHandling = JsonNumberHandling.AllowReadingFromString)]
    [JsonSerializable(typeof(PipelineMetadata))]
    private sealed partial class Json : JsonSerializerContext;
}

using System.Text;
using System.Text.Json;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Forges;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Gitea;
using Mynah.Server.Forges.GitHub;
using Mynah.Server.Forges.GitLab;

namespace Mynah.Server.Tests.Forges;

using Directory = System.IO.Directory;

public sealed class RecordedHooksTests
{
    [Fact]
    public void EveryPayloadThatGitHubHasPublished_IsReadOrLeftAlone()
    {
        var folder = Path.Combine(StandIn.Folder, "node_modules/@octokit/webhooks-examples");
        var kinds = new HashSet<EventKind?>();
        foreach (var file in Directory.GetFiles(folder, "index.json", SearchOption.AllDirectories))
        {
            foreach (var family in JsonElement.Parse(File.ReadAllBytes(file)).EnumerateArray())
            {
                var name = family.GetProperty("name").GetString()!;
                foreach (var example in family.GetProperty("examples").EnumerateArray())
                {
                    var news = GitHubPayloads.Event(name, new Payload(example));
                    Check(name, JsonObject.Create(example)!, news);
                    kinds.Add(news?.Kind);
                }
            }
        }

        EventKind?[] expected =
        [
            EventKind.Push, EventKind.Tag, EventKind.PullRequest, EventKind.PullRequestEdited,
            EventKind.PullRequestClosed, EventKind.Release, EventKind.Deployment,
        ];
        Assert.Empty(expected.Except(kinds));
    }

    [Theory]
    [InlineData("null")]
    [InlineData("[]")]
    [InlineData("""{"action":"opened","object_kind":"merge_request","pull_request":7,"repository":[],"ref":{}}""")]
    [InlineData("""{"object_kind":"push","ref":"refs/heads/\ud800","after":"--upload-pack=x","before":null}""")]
    public void PayloadOfAnotherShape_NamesNoRepository(string json)
    {
        var payload = Payload.Parse(Encoding.UTF8.GetBytes(json))!.Value;
        var all = Team.Words("push pull_request release deployment")
            .SelectMany(name => new[] { GitHubPayloads.Event(name, payload), GiteaPayloads.Event(name, payload) })
            .Append(GitLabPayloads.Event(payload));

        Assert.All(all.OfType<ForgeEvent>(), news => Assert.Equal(("", ""), (news.Repository.Id, news.Sha)));
    }

    private static void Check(string name, JsonNode json, ForgeEvent? news)
    {
        var action = json.Text("action");
        var startsOne = name switch
        {
            "push" => json.Text("deleted") == "false",
            "pull_request" => !action!.StartsWith("review_request", StringComparison.Ordinal),
            "release" => action == "released" || (action == "published" && (bool)json["release"]!["prerelease"]!),
            _ => name == "deployment",
        };
        Assert.True(startsOne == (news?.Kind is not null), $"{name} {action}");
        if (news?.Kind is null)
        {
            return;
        }

        Assert.Equal(
            (json["repository"]!.Text("id"), json["sender"]!.Text("login")),
            (news.Repository.Id, news.Sender));
        Assert.True(news.Url.Length > 0 || json["head_commit"] is null);
        var pull = json["pull_request"];
        Assert.Equal(
            pull?["head"]!.Text("sha") ?? json["deployment"]?.Text("sha") ?? json.Text("after") ?? "",
            news.Sha);
        Assert.Equal(pull?.Text("number"), news.PullRequest?.Number);
        Assert.Equal(pull?["base"]!.Text("ref"), news.PullRequest?.TargetBranch);
        Assert.Equal(pull?["head"]!["repo"]!.Text("id") != pull?["base"]!["repo"]!.Text("id"), news.IsFork);
    }
}

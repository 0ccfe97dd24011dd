using System.Text;
using Mynah.Pipelines.Triggers;

namespace Mynah.Cli.Tests.Triggers;

public sealed class MetadataFileTests : TriggerScenario
{
    private const string Metadata = """
        {
          "repo": {"owner": "acme", "name": "site", "private": true, "trusted": {"security": true}},
          "curr": {
            "number": 12, "event": "pull_request",
            "commit": {
              "ref": "refs/pull/3/head", "refspec": "fix:dev", "branch": "dev", "message": "Grüße",
              "author": {"name": "Zoë"}, "changed_files": ["a/b"], "labels": ["urgent"]
            }
          },
          "prev": {"number": 11, "status": "failure"}
        }
        """;

    [Fact]
    public async Task FileSavedOnWindows_IsTheTrigger()
    {
        File.WriteAllText(App.Beside("m.json"), Metadata.Replace("\n", "\r\n"), Encoding.Unicode);

        var trigger = await ReadAsync("--metadata-file", App.Beside("m.json"));

        var request = trigger.PullRequest!;
        Assert.Equal((EventKind.PullRequest, 12), (trigger.Event, trigger.Pipeline.Number));
        Assert.Equal(("acme/site", true), (trigger.Repository.FullName, trigger.Repository.IsPrivate));
        Assert.Equal(("3", "fix", "dev"), (request.Number, request.SourceBranch, request.TargetBranch));
        Assert.Equal(("Grüße", "Zoë"), (trigger.Commit.Message, trigger.Commit.Author));
        Assert.Equal(["a/b", "urgent"], [.. trigger.ChangedFiles, .. request.Labels]);
        Assert.Equal("failure", trigger.Previous!.Pipeline.Status);
    }

    [Fact]
    public async Task EditedByHand_Read()
    {
        var file = App.Write("m.json", """
            // Replays the failure.
            {"repo": {"name": "", "trusted": true},
             "curr": {"number": "12", "parent": null, "commit": {"draft": null},}}
            """);

        var trigger = await ReadAsync("--metadata-file", file);

        Assert.Equal((12, "local/app"), (trigger.Pipeline.Number, trigger.Repository.FullName));
    }

    [Fact]
    public async Task OptionsBesideIt_Win()
    {
        var trigger = await ReadAsync("--metadata-file", App.Write("m.json", Metadata), "--tag", "v1", "--author", "X");

        Assert.Equal((EventKind.Tag, "refs/tags/v1", "X"), (trigger.Event, trigger.Commit.Ref, trigger.Commit.Author));
        Assert.Equal("Grüße", trigger.Commit.Message);
    }

    [Fact]
    public async Task TrustInTheFile_GrantsNothing()
    {
        App.Write("m.json", Metadata);
        App.Write(".mynah.yaml", "steps: [{name: s, image: sh, privileged: true, commands: [x]}]");

        (await App.RunAsync("plan", "--metadata-file", "m.json")).IsRefused("privileged");
    }

    [Theory]
    [InlineData("{\n\"curr\": }", "m.json:2:9: error: this is not valid JSON")]
    [InlineData("""{"curr": {"number": []}}""", "$.curr.number has the wrong type")]
    [InlineData("""{"curr": {"event": "shove"}}""", "there is no event \"shove\"")]
    [InlineData("""{"curr": {"created": 1700000000000}}""", "1700000000000 is not a time in seconds")]
    [InlineData("""{"curr": {"variables": {"A=B": "c"}}}""", "a variable needs a name")]
    [InlineData("{}", "\"curr\", the pipeline, is missing")]
    public async Task Broken_Refused(string text, string message)
    {
        var file = App.Write("m.json", text);

        var refusal = await Assert.ThrowsAsync<InputException>(() => ReadAsync("--metadata-file", file));

        Assert.Contains(message, refusal.Message);
    }
}

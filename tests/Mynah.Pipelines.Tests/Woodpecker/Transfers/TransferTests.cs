using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Transfers;

public sealed class TransferTests
{
    [Fact]
    public void ImplicitClone_ShallowExceptOnATag()
    {
        var shallow = new Clone { Depth = 1, Submodules = true, Branch = "main" };

        Assert.Equal(shallow, WoodpeckerFile(OneStep).Step("clone").Action);
        Assert.Equal(
            shallow with { Depth = null, Tags = true },
            WoodpeckerFile(OneStep).On(EventKind.Tag).Step("clone").Action);
    }

    [Theory]
    [InlineData("{partial: false}", null)]
    [InlineData("{tags: 'true'}", null)]
    [InlineData("{depth: 0}", null)]
    [InlineData("{depth: '50', skip-verify: true}", 50)]
    public void CloneSettings_DecideTheDepth(string settings, int? depth) =>
        Assert.Equal(depth, Assert.IsType<Clone>(CloneWith(settings).Step("git").Action).Depth);

    [Fact]
    public void CloneSettings_ReachTheBuiltInClone() => Assert.Equal(
        new Clone { Depth = 1, LargeFiles = false, Branch = "b", Revision = "r", Remote = "u", Directory = "sub" },
        CloneWith("{recursive: false, lfs: false, branch: b, ref: r, sha: s, remote: u, path: ./sub}")
            .Step("git").Action);

    [Fact]
    public void TagHasNoBranch_CheckedOutUnderTheDefaultOne()
    {
        var tag = WoodpeckerFile(OneStep).On(EventKind.Tag);
        tag = tag with { Trigger = tag.Trigger with { Commit = tag.Trigger.Commit with { Branch = "" } } };

        Assert.Equal("main", CloneOf(tag, "clone").Branch);
        Assert.Null(CloneOf(CloneWith("{ref: refs/tags/v1}")).Branch);
    }

    [Theory]
    [InlineData("1 t T TRUE true True '1' yes", true)]
    [InlineData("0 f F FALSE false False '0' no ''", false)]
    public void CloneSwitch_TakesGosWords(string words, bool expected) => Assert.All(words.Split(' '), word =>
    {
        var clone = CloneOf(CloneWith($"{{lfs: {word}, tags: {word}}}"));
        Assert.Equal((expected, expected), (clone.LargeFiles, clone.Tags));
    });

    [Theory]
    [InlineData("{}", "global")]
    [InlineData("{branch: setting}", "setting")]
    [InlineData("{branch: setting}, environment: {PLUGIN_BRANCH: own}", "own")]
    [InlineData("{branch: setting}, environment: [PLUGIN_BRANCH=own]", "own")]
    [InlineData("{}, environment: {plugin_branch: other, BRANCH: other}", "global")]
    public void PluginVariables_AreSettings(string settings, string branch) =>
        Assert.Equal(branch, CloneOf(CloneWith(settings).WithGlobal("PLUGIN_BRANCH", "global")).Branch);

    [Fact]
    public void GlobalPluginVariables_ReachTheImplicitClone()
    {
        var request = WoodpeckerFile(OneStep).WithGlobal("PLUGIN_LFS", "0").WithGlobal("PLUGIN_WEBHOOK", "other");

        Assert.False(CloneOf(request, "clone").LargeFiles);
        Assert.Empty(request.Warnings());
        Assert.Contains("\"PLUGIN_LFS\" must be", request.WithGlobal("PLUGIN_LFS", "maybe").Error().Message);
    }

    [Theory]
    [InlineData("{}", false, null, 1)]
    [InlineData("{merge-pull-request: true, depth: 5}", false, true, null)]
    [InlineData("{fetch-target-branch: true}", false, false, null)]
    [InlineData("{fetch-target-branch: true, depth: 5}", false, false, 5)]
    [InlineData("{}", true, true, 2)]
    [InlineData("{merge-pull-request: false}", true, null, 1)]
    [InlineData("{remote: u, ref: r}", true, null, 1)]
    public void PullRequest_GetsItsTargetAsAsked(string settings, bool forgeMerges, bool? isMerged, int? depth)
    {
        var request = CloneWith(settings).On(EventKind.PullRequest);
        var pull = request.Trigger.PullRequest! with { IsBuiltMerged = forgeMerges, TargetCommit = "abc" };
        request = request with { Trigger = request.Trigger with { PullRequest = pull } };
        var closed = request with { Trigger = request.Trigger with { Event = EventKind.PullRequestClosed } };

        var target = isMerged is null ? null : new CloneTarget("main", isMerged.Value) { Commit = "abc" };
        Assert.Equal((target, depth), (CloneOf(request).Target, CloneOf(request).Depth));
        Assert.Null(CloneOf(closed).Target);
    }

    [Fact]
    public void ForgeMergesPullRequests_AnAgolaCloneMergesToo()
    {
        const string Task = "{name: a, runtime: {containers: [{image: go}]}, steps: [{type: clone}]}";
        var request = Of((".agola/config.yml", $"runs: [{{name: ci, tasks: [{Task}]}}]")).On(EventKind.PullRequest);
        var pull = request.Trigger.PullRequest! with { IsBuiltMerged = true };

        var steps = (request with { Trigger = request.Trigger with { PullRequest = pull } }).Workflow().Steps;

        Assert.Equal(new CloneTarget("main", IsMerged: true), Assert.IsType<Clone>(steps[^1].Action).Target);
    }

    [Fact]
    public void CloneNamesSecrets_NeededOnAnAgentAndNotInALocalRun()
    {
        var request = CloneWith("{use-ssh: true, remote-ssh: 'h:r', ssh-key: {from_secret: key}, backoff: 2sec}");
        var step = request.Step("git");

        var clone = Assert.IsType<Clone>(step.Action);
        Assert.Equal(("h:r", TimeSpan.FromSeconds(2)), (clone.Remote, clone.Backoff));
        Assert.Equal("key", Assert.IsType<SecretPart>(step.Environment[CloneVariables.SshKey].Parts[0]).Name);
        Assert.Contains("does not exist", (request with { Secrets = [] }).Error().Message);
        Assert.Empty((request with { Secrets = [], IsLocal = true }).Step("git").Environment);
    }

    [Theory]
    [InlineData("{remote: --upload-pack=x}", "can't start")]
    [InlineData("{path: /etc}", "outside the workspace")]
    [InlineData("{backoff: soon}", "length of time")]
    [InlineData("{object-format: md5}", "one of sha1, sha256")]
    [InlineData("{lfs: 2}", "true or false")]
    public void BadCloneSetting_Refused(string settings, string words) =>
        Assert.Contains(words, CloneWith(settings).On(EventKind.PullRequest).Error().Message);

    [Fact]
    public void CloneSection_RunsInSequenceAndOnlyStandardImagesAreBuiltIn()
    {
        var workflow = WoodpeckerFile(
            OneStep + "clone: {a: {image: 'codeberg.org/crow-plugins/clone:1'}, b: {image: hg}}").Workflow();

        Assert.Equal("a b(a) s(b)", workflow.Order());
        Assert.IsType<Clone>(workflow.Step("a").Action);
        Assert.Equal((StepRole.Transfer, "hg"), (workflow.Step("b").Role, workflow.Step("b").Run().Container.Image));
    }

    [Fact]
    public void CachePaths_InAndOutsideTheWorkspace()
    {
        var workflow = WoodpeckerFile(OneStep + """
            workspace: {base: /go, path: app}
            cache:
            - key: go-{{ checksum "go.sum" }}
              restore_keys: go-
              paths: [./deps/, /go/app/*.a, ../pkg, ~/.cache/go, ~/.cache, ~/.cache-x, /var/cache]
            """).Workflow();
        var restore = Assert.IsType<RestoreCache>(workflow.Step("restore-cache").Action);
        var save = Assert.IsType<SaveCache>(workflow.Step("save-cache").Action);

        Assert.Equal([new CacheLookup(save.Key, false), new CacheLookup("go-", true)], restore.Keys);
        Assert.Equal(
            [
                ". deps,deps/**,*.a,*.a/** workspace", "/go/pkg ** root/go/pkg", "/var/cache ** root/var/cache",
                "~/.cache-x ** home/.cache-x", "~/.cache ** home/.cache",
            ],
            save.Contents.Select(set => $"{set.Directory} {string.Join(',', set.Patterns)} {set.StoredUnder}"));
        Assert.Equal(save.Contents.Select(set => new FileTarget(set.Directory, set.StoredUnder)), restore.Targets);
        Assert.Equal(["/var/cache", "~/.cache-x", "~/.cache"], workflow.Workspace!.ExtraFolders);
        Assert.Equal(FailurePolicy.Ignore, workflow.Step("save-cache").OnFailure);
    }

    [Fact]
    public void SavePolicy_DecidesWhetherAndWhenToSave()
    {
        var workflow = WoodpeckerFile(OneStep + """
            cache: [{key: a, paths: a}, {key: b, paths: b, save: never}, {key: c, paths: c, save: always}]
            """).Workflow();

        Assert.Equal(
            [("save-cache", Outcomes.Success), ("save-cache (2)", Outcomes.Success | Outcomes.Failure)],
            workflow.Steps.Where(step => step.Action is SaveCache).Select(step => (step.Name, step.RunsOn)));
    }

    [Fact]
    public void Artifacts_AFolderMeansItsContents() => Assert.Equal(
        ["out", "out/**", "docs/**"],
        Assert.IsType<SaveArtifacts>(
            WoodpeckerFile(OneStep + "artifacts: [./out/, docs/**]").Step("save-artifacts").Action)
            .Contents.Single().Patterns);

    [Theory]
    [InlineData("artifacts: [../x]", "not inside")]
    [InlineData("artifacts: [/etc]", "not inside")]
    [InlineData("artifacts: ['[']", "not a valid pattern")]
    [InlineData("artifacts: {when: always}", "no paths")]
    [InlineData("artifacts: {paths: a, when: sometimes}", "on_success, on_failure, always")]
    [InlineData("cache: [{paths: a}]", "no key")]
    [InlineData("cache: [{key: a, path: a}]", "no paths")]
    [InlineData("cache: [{key: '{{ nope }}', paths: a}]", "invalid cache key")]
    [InlineData("cache: [{key: '${CI_COMMIT_MESSAGE}', paths: a}]", "start a template")]
    [InlineData("cache: [{key: a, paths: a}, {key: a, paths: b}]", "two caches")]
    [InlineData("cache: [{key: a, paths: a, save: often}]", "on_success")]
    [InlineData("cache: [{key: a, paths: /}]", "can't be cached")]
    [InlineData("cache: [{key: a, paths: ~/../x}]", "can't be cached")]
    [InlineData("cache: [{key: a, paths: /var/*}]", "can't be cached")]
    public void BadTransfer_Refused(string keys, string words) =>
        Assert.Contains(words, MynahFile(OneStep + keys).Saying("{{ os }}").Error().Message);

    private static Clone CloneOf(PlanRequest request, string step = "git") =>
        Assert.IsType<Clone>(request.Step(step).Action);

    private static PlanRequest CloneWith(string settings) =>
        WoodpeckerFile($"{OneStep}clone: {{git: {{image: 'woodpeckerci/plugin-git:2', settings: {settings}}}}}");
}

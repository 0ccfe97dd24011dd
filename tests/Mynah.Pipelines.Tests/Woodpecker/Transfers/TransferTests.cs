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
    [InlineData("{merge-pull-request: true}", "not supported")]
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
        Assert.Contains(words, WoodpeckerFile(OneStep + keys).Saying("{{ os }}").Error().Message);

    private static PlanRequest CloneWith(string settings) =>
        WoodpeckerFile($"{OneStep}clone: {{git: {{image: 'woodpeckerci/plugin-git:2', settings: {settings}}}}}");
}

namespace Mynah.Cli.Tests.Commands;

public sealed class PipelineCommandTests(SharedServer shared) : ServerScenario(shared)
{
    [Fact]
    public async Task CheckoutsRepository_IsStartedFollowedAndManaged()
    {
        App.WriteScript(
            ".mynah/build.yaml",
            "rm -rf out; mkdir out; ln -s /etc out/etc; "
                + "echo $CI_PIPELINE_EVENT $COLOUR $CI_PIPELINE_DEPLOY_TARGET | tee out/said",
            "artifacts: [out]");
        App.WriteScript(".mynah/ship.yaml", "true", "approval: {required: true}\nwhen: {event: push}");
        Push();
        await AwaitAsync(await RouteAsync("/pipelines/1"), "blocked");

        Assert.Contains("ship\t\tblocked", await TextAsync("mynah pipeline show"));
        await TextAsync("mynah pipeline decline 1 --workflow ship");
        var restart = await JsonAsync($"mynah pipeline restart {Login}/app 1 --failed");
        Assert.Equal(1, (int)restart.Workflow("build")["kept_from"]!);
        await TextAsync("mynah pipeline approve 2");
        Assert.Contains("[build/s] push\n", await TextAsync("mynah logs 2 --follow"));

        Assert.Contains("[s] manual a&b\n", await TextAsync("mynah pipeline start --var 'COLOUR=a&b' --follow"));
        await TextAsync("mynah pipeline deploy 3 staging -p COLOUR=red");
        Assert.EndsWith("\ndeployment red staging\n", await TextAsync("mynah logs latest build/s -f"));
        await AwaitAsync(await RouteAsync("/pipelines/4"), "success");

        await FailsAsync("mynah artifact download 4 -o ../got", 0, "the link out/etc -> /etc was left out");
        Assert.Equal("deployment red staging\n", File.ReadAllText(App.Beside("got/out/said")));
        Assert.Contains("deployment", await TextAsync("mynah pipeline metadata 4"));
        await TextAsync("mynah pipeline delete 3");
        Assert.Equal(
            "NUMBER\tSTATUS\n4\tsuccess\n2\tsuccess\n1\tdeclined\n",
            await TextAsync("mynah pipeline ls | cut -f1,2"));
        await FailsAsync("mynah pipeline cancel 3", 1, $"{Login}/app has no pipeline #3");
        await FailsAsync("mynah pipeline cancel", 2, "NUMBER is missing");
        await FailsAsync("mynah pipeline lsit", 2, "did you mean \"list\"?");
    }

    [Fact]
    public async Task StartWithCommit_BuildsThatCommitOfTheBranch()
    {
        App.WriteScript(".mynah/build.yaml", "true", "when: {event: manual}");
        Push();
        var first = App.Git("rev-parse", "HEAD");
        App.Write("later", "");
        Push();

        Assert.Equal(first, (await JsonAsync($"mynah pipeline start --commit {first[..8]}")).Text("commit"));
        await FailsAsync("mynah pipeline start --commit 0123abcd", 1, "\"0123abcd\" in the branch");
        await FailsAsync($"mynah pipeline start 1 --commit {first}", 2, "a restart keeps its branch, commit");
    }
}

namespace Mynah.Cli.Tests.Commands;

public sealed class AgolaCommandTests(SharedServer shared) : ServerScenario(shared)
{
    [Fact]
    public async Task DirectRunStart_SendsTheChosenFilesAndReturnsAtOnce()
    {
        App.Write(".gitignore", "ignored\n");
        App.WriteScript(
            ".mynah.yaml",
            $"until [ -e {App.Beside("go")} ]; do sleep 0.05; done; echo $CI_COMMIT_PULL_REQUEST $(ls)");
        App.Commit();
        Array.ForEach(["staged", "untracked", "ignored"], name => App.Write(name, ""));
        App.Git("add", "staged");
        App.Variables.Remove("MYNAH_SERVER");
        App.Current = Directory.CreateDirectory($"{App.Root}/below").FullName;
        var mynah = $"mynah -u {Server.Url}";

        await TextAsync($"{mynah} directrun start");
        await TextAsync(
            $"{mynah} directrun start --untracked=false --ignored --ref refs/changes/9 "
            + @"--pull-request-ref-regexes 'changes/(\d{1,3})'");
        File.WriteAllText(App.Beside("go"), "");

        var runs = await JsonAsync($"{mynah} run list --username {Login}");
        Assert.Equal("master", (string?)runs[1]!["pipeline"]!["branch"]);
        Assert.EndsWith("\nstaged untracked\n", await TextAsync($"{mynah} logs -f {runs[0]!["full_name"]} 1 s"));
        Assert.EndsWith("\n9 ignored staged\n", await TextAsync($"{mynah} logs -f {runs[0]!["repo_id"]} 2 s"));
        await FailsAsync($"{mynah} directrun start --ref refs/odd", 2, "no branch or tag");
    }

    [Fact]
    public async Task ProjectsAndGroups_TakeAgolasFlagsAndFiles()
    {
        var group = $"user/{Login}/shop";
        File.WriteAllText(App.Beside("variable.yml"), """
            - {secret_name: prod, secret_var: password, when: {branch: main, tag: {include: [/v.*/], exclude: v0}}}
            - {secret_name: prod, secret_var: port}
            """);

        await TextAsync($"mynah projectgroup create --name shop --parent user/{Login}");
        await TextAsync($"mynah project create -n api --parent {group} --visibility private --pass-vars-to-forked-pr");
        await TextAsync(
            $"echo '{{password: s3cret, port: 5432}}' | mynah projectgroup secret create --projectgroup {group} "
            + "-n prod -f -");
        var variable = await TextAsync($"mynah project variable create --project {group}/api -n db -f ../variable.yml");
        var secrets = await TextAsync($"mynah project secret list --project {group}/api");

        Assert.Contains("prod:password if branch main or tag /v.*/ !v0; prod:port", variable);
        Assert.Matches("(?s)^\\[\\]\n.*\"password\"", secrets);
        Assert.DoesNotContain("s3cret", secrets);
        await FailsAsync(
            $"echo '[{{secret_name: a, wehn: {{}}}}]' | mynah project variable update --project {group}/api -n db -f -",
            2,
            "did you mean \"when\"?");

        var moved = await JsonAsync($"mynah project update --ref {group}/api --name app --parent user/{Login}");
        Assert.Equal($"{Login}/app true", $"{moved["full_name"]} {moved["secrets_for_forks"]}");
        App.WriteScript(".mynah.yaml", "true", "when: {event: manual}");
        App.Commit();
        var first = App.Git("rev-parse", "HEAD");
        Push();
        var run = await JsonAsync($"mynah run create --project user/{Login}/app --branch main --commit-sha {first}");
        Assert.Equal(first, (string?)run["commit"]);
        await FailsAsync($"mynah run create --project {Login}/app --tag v1", 1, "there is no tag \"v1\"");
        await TextAsync($"mynah projectgroup delete --ref {group}");
    }
}

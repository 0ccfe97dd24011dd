namespace Mynah.Cli.Tests.Commands;

public sealed class SettingCommandTests(SharedServer shared) : ServerScenario(shared)
{
    [Fact]
    public async Task SecretsFromFlagFileAndStdin_ReachAStepAsTheyAre()
    {
        App.Write(".mynah.yaml", """
            when: {event: cron}
            steps:
              - name: s
                image: sh
                environment: {A: {from_secret: a}, B: {from_secret: b}, C: {from_secret: c}}
                commands: ['printf "%s|%s|%s" "$A" "$B" "$C" > "$OUT"']
            """);
        File.WriteAllText(App.Beside("key"), "two\nlines\n");
        Push();

        await TextAsync($"mynah repo secret add {Login}/app --name a --value from-flag --event push,cron");
        await TextAsync($"mynah secret add b --org {Login} --value @../key --event cron");
        await TextAsync("echo from-stdin | mynah secret add c && mynah secret update c --event cron");
        await TextAsync($"mynah cron add nightly --schedule @yearly --var OUT={App.Beside("out")}");
        await TextAsync("mynah cron run nightly");

        await AwaitAsync(await RouteAsync("/pipelines/1"), "success");
        Assert.Equal("from-flag|two\nlines\n|from-stdin", File.ReadAllText(App.Beside("out")));
        Assert.Contains($"b\t{Login}\tcron", await TextAsync("mynah secret ls --inherited"));
        Assert.False((bool)(await JsonAsync("mynah cron update nightly --enabled=false"))["enabled"]!);
        await TextAsync("mynah cron update nightly --branch main");
        Assert.Equal("", (string?)(await JsonAsync("mynah cron update nightly --branch ''"))["branch"]);
        await TextAsync("printf 'x=1\\ny=2' | mynah secret add d --keys-file -");
        var keys = (await JsonAsync("echo z=3 | mynah secret update d --set-keys - --remove-key x"))["keys"];
        Assert.Equal("""["y","z"]""", keys!.ToJsonString());
        Assert.Contains("robot", await TextAsync("echo word | mynah registry add ghcr.io --username robot"));
        Assert.Contains("a:key", await TextAsync("mynah variable add v --from a:key"));
        await FailsAsync("mynah secret rm ..", 2, "cannot be a name");
        await FailsAsync("mynah secret ls --global --org x", 2, "only one of");
        await FailsAsync("mynah repo update --trusted", 1, "administrator");

        var changed = await JsonAsync("mynah repo update --timeout 45m --allow-pr=false --visibility internal");
        Assert.Equal("45 false internal", $"{changed["timeout"]} {changed["allow_pr"]} {changed["visibility"]}");
        await TextAsync("mynah repo disable");
        Assert.True((bool)(await JsonAsync("mynah repo enable"))["active"]!);
    }

    [Fact]
    public async Task LongListWithControlCodes_IsWholeAndHarmless()
    {
        await Api.PostAsync("/api/repos", $$"""{"full_name": "{{Login}}/app"}""");
        var route = await RouteAsync("/secrets");
        for (var number = 100; number < 155; number++)
        {
            await Api.PostAsync(
                route,
                $$"""{"name": "s{{number}}", "value": "v", "events": ["push"], "note": "[red]a\u202eb"}""");
        }

        var lines = (await TextAsync($"mynah secret list {Login}/app")).TrimEnd().Split('\n');
        using var terminal = new Terminal(App);
        await terminal.StartAsync($"mynah secret list --repo {Login}/app");

        Assert.Equal(56, lines.Length);
        Assert.EndsWith("\t[red]a\uFFFDb", lines[^1]);
        Assert.Matches($@"s154 +{Login}/app +push +\[red\]a.b", await terminal.EndAsync(0));
    }
}

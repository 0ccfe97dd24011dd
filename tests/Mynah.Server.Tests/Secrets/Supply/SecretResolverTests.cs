using static Mynah.Server.Tests.Secrets.SecretsRig;

namespace Mynah.Server.Tests.Secrets.Supply;

public sealed class SecretResolverTests
{
    [Fact]
    public async Task PushedPipeline_GetsTheNearestSecretsMasked()
    {
        await using var rig = await StartAsync();
        rig.Server.StartAgent();
        string[] levels = [Global, rig.Org, rig.Group, rig.Repo];
        foreach (var (depth, level) in levels.Index())
        {
            foreach (var name in "abcd"[depth..])
            {
                await rig.AddSecretAsync(level, $"{name}", $"{name}-from-{depth}");
            }
        }

        await rig.PostAsync($"{rig.Org}/secrets", "{'name': 'd.b', 'data': {'User': 'ada-l'}, 'events': ['push']}");
        await rig.AddSecretAsync(rig.Repo, "unused", "in-a-file");
        rig.Checkout.Push(
            Showing("A", "b", "c", "d", "d.b.user"),
            ("file", "in-a-file\n"),
            (".woodpecker/mask.yaml", """
                steps: [{name: mask, image: sh, environment: {D: {from_secret: d}}, commands: [echo $D, cat file]}]
                """));

        await rig.Checkout.AwaitAsync(1, "success");
        Assert.EndsWith("GOT A-FROM-0 B-FROM-1 C-FROM-2 D-FROM-3 ADA-L\n", await rig.Checkout.LogAsync(1, "show"));
        Assert.Equal("+ echo $D\n********\n+ cat file\n********\n", await rig.Checkout.LogAsync(1, "mask"));
    }

    [Fact]
    public async Task Workflow_IsSentNothingThatItsEventMayNotHave()
    {
        await using var rig = await StartAsync();
        await rig.AddSecretAsync(rig.Repo, "used", "used-value");
        await rig.AddSecretAsync(rig.Org, "used", "overridden-value");
        await rig.AddSecretAsync(rig.Org, "spare", "spare-value");
        await rig.AddSecretAsync(rig.Org, "release", "hidden-by-the-nearer");
        await rig.AddSecretAsync(rig.Repo, "release", "release-value", "'tag'");
        await rig.PostAsync($"{rig.Org}/secrets", "{'name': 'production', 'data': {'key': 'for-variables'}}");
        await rig.PostAsync($"{rig.Org}/secrets", "{'name': 'keys', 'data': {'k': 'key-value'}, 'events': ['push']}");

        rig.Checkout.Push(Showing("used"));
        var sent = await rig.HandOutAsync(1);
        rig.Checkout.Push(Showing("release", "production.key", "keys", "keys.other", "spar"));

        Assert.Equal([new("used", "used-value")], sent.Secrets.ToList());
        Assert.Equal(["key-value", "spare-value"], sent.Masked.Order());
        var errors = await rig.ErrorsAsync(2);
        Assert.Contains("\"release\" is not available on push events", errors);
        Assert.Contains("\"production.key\" is only for variables", errors);
        Assert.Contains("name one as keys.KEY", errors);
        Assert.Contains("has no key \"other\"", errors);
        Assert.Contains("\"spar\", which does not exist", errors);
    }

    [Fact]
    public async Task SecretNarrowedOrDeletedAfterPlanning_EndsTheWorkflowWithTheReason()
    {
        await using var rig = await StartAsync();
        var route = $"{rig.Repo}/secrets/token";
        await rig.AddSecretAsync(rig.Repo, "token", "first-value");
        rig.Checkout.Push((".woodpecker/a.yaml", "steps: [{image: plugin, settings: {t: {from_secret: token}}}]"));

        await rig.PatchAsync(route, "{'value': 'second-value'}");
        Assert.Equal("second-value", (await rig.HandOutAsync(1)).Secrets["token"]);

        // The image is right, but the step was planned without the guards that such a secret needs.
        await rig.PatchAsync(route, "{'images': ['plugin']}");
        Assert.Contains("kept for certain plugins", await rig.WhyNotHandedOutAsync(1));
        var guarded = await rig.RestartAsync(1);
        Assert.Equal("second-value", (await rig.HandOutAsync(guarded)).Secrets["token"]);

        await rig.PatchAsync(route, "{'images': ['another']}");
        Assert.Contains("not available to the image \"plugin\"", await rig.WhyNotHandedOutAsync(guarded));
        await rig.PatchAsync(route, "{'images': [], 'events': ['tag']}");
        Assert.Contains("not available on push events", await rig.WhyNotHandedOutAsync(guarded));

        await rig.Admin.CallAsync("DELETE", route);
        rig.Server.StartAgent();
        var ended = await rig.Checkout.AwaitAsync(guarded, pipeline => (long)pipeline["finished"]! > 0);
        Assert.Matches("a.yaml:1:.*\"token\" no longer exists", (string?)ended.Workflow("a")["error"]);
    }

    [Fact]
    public async Task Fork_GetsOnlyWhatBothTheRepositoryAndTheSecretAllow()
    {
        await using var rig = await StartAsync();
        await rig.AddSecretAsync(rig.Repo, "open", "open-value", "'push', 'pull_request'");
        await rig.AddSecretAsync(rig.Repo, "closed", "closed-value");
        await rig.PostAsync($"{rig.Repo}/variables", "{'name': 'V', 'values': [{'secret_name': 'open'}]}");
        await rig.PostAsync("/api/registries", "{'address': 'docker.io', 'username': 'u', 'password': 'p'}");
        rig.Checkout.Push(Using("V"));
        var plain = await rig.HandOutAsync(await rig.OpenPullRequestAsync(isFork: true));
        Assert.Equal(0, plain.Secrets.Count + plain.Variables.Count + plain.Masked.Count + plain.Registries.Count);

        rig.Checkout.Git("rm", "-r", ".agola");
        rig.Checkout.Push(Showing("open"));
        var refused = await rig.OpenPullRequestAsync(isFork: true);
        Assert.Contains("not given to a fork", await rig.ErrorsAsync(refused));
        Assert.Contains("not given to a fork", await rig.ErrorsAsync(await rig.RestartAsync(refused)));
        Assert.Single((await rig.HandOutAsync(await rig.OpenPullRequestAsync(isFork: false))).Secrets);

        await rig.PatchAsync(rig.Repo, "{'secrets_for_forks': true}");
        var allowed = await rig.OpenPullRequestAsync(isFork: true);
        var sent = await rig.HandOutAsync(allowed);
        Assert.Equal(("open-value", 0, 1), (sent.Secrets["open"], sent.Masked.Count, sent.Registries.Count));

        await rig.PatchAsync(rig.Repo, "{'secrets_for_forks': false}");
        Assert.Contains("not given to a fork", await rig.WhyNotHandedOutAsync(allowed));
    }

    [Fact]
    public async Task DirectRun_GetsOnlyWhatWasPassedEvenOnRestart()
    {
        const string Runs = "/api/user/direct-runs";
        await using var rig = await StartAsync();
        await rig.AddSecretAsync(Global, "stored", "stored-value");
        await rig.PostAsync("/api/variables", "{'name': 'STORED', 'values': [{'secret_name': 'stored'}]}");
        await rig.PostAsync("/api/registries", "{'address': 'docker.io', 'username': 'u', 'password': 'p'}");
        var repository = await rig.PostAsync($"{Runs}/repository", "{'checkout': 'here', 'name': 'app'}");
        var (id, checkout) = ((long)repository["id"]!, rig.Server.Checkout((string)repository["full_name"]!));

        Task<JsonNode> RunAsync(params string[] secrets)
        {
            checkout.Commit(Showing(secrets));
            Assert.Equal(0, checkout.TryPush("HEAD:refs/snapshots/s").ExitCode);
            return rig.PostAsync(Runs, $$"""
                {'repository': {{id}}, 'snapshot': 'refs/snapshots/s', 'variables': {'V': 'passed-variable'},
                 'secrets': {'Mine': 'passed-secret', 'vault:1/a#k': 'passed-place'},
                 'trigger': {'event': 'push', 'ref': 'refs/heads/main', 'branch': 'main'} }
                """);
        }

        await RunAsync("mine", "{integration: 1, path: a, key: k}");
        await rig.Admin.PostAsync($"/api/repos/{id}/pipelines/1");
        foreach (var sent in new[] { await rig.HandOutAsync(1, id), await rig.HandOutAsync(2, id) })
        {
            Assert.Equal(["passed-place", "passed-secret"], sent.Secrets.Values.Order());
            Assert.Equal(["passed-variable"], sent.Variables.Values);
            Assert.Equal(0, sent.Masked.Count + sent.Registries.Count);
        }

        Assert.Contains("was not passed to this direct run", (await RunAsync("stored")).ToString());
    }

    [Fact]
    public async Task ManualRunAndDeployment_AreJudgedAsTheirOwnEvents()
    {
        await using var rig = await StartAsync();
        await rig.AddSecretAsync(rig.Repo, "token", "token-value", "'push', 'deployment'");
        await rig.AddSecretAsync(rig.Repo, "pushed", "push-value");
        rig.Checkout.Push(Showing("token"));

        var manual = (long)(await rig.PostAsync($"{rig.Repo}/pipelines", "{}"))["number"]!;
        var deployed = await rig.HandOutAsync(await rig.RestartAsync(1, "?event=deployment&deploy_to=live"));

        Assert.Contains("not available on manual events", await rig.ErrorsAsync(manual));
        await rig.RefusedAsync("POST", $"{rig.Repo}/pipelines/{manual}?event=push", null, 400, "as itself");
        Assert.Equal(("token-value", 0), (deployed.Secrets["token"], deployed.Masked.Count));
    }
}

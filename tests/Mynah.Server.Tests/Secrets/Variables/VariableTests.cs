using Mynah.Pipelines.Plans;
using static Mynah.Server.Tests.Secrets.SecretsRig;

namespace Mynah.Server.Tests.Secrets.Variables;

public sealed class VariableTests
{
    private const string ByRef = """
        {'name': 'PASS', 'values': [
          {'secret_name': 'testing', 'secret_var': 'pass', 'when': {'ref': {'include': ['#/refs/pull/.*#']}}},
          {'secret_name': 'staging', 'secret_var': 'pass', 'when': {'branch': {'include': ['main']}}},
          {'secret_name': 'production', 'secret_var': 'pass', 'when': {'tag': {'include': ['#v1\\..*#']}}}]}
        """;

    [Fact]
    public async Task ConditionalVariable_FollowsTheRefAndIsKeptByRestarts()
    {
        await using var rig = await StartAsync();
        foreach (var name in new[] { "testing", "staging", "production" })
        {
            await rig.PostAsync($"{rig.Group}/secrets", $"{{'name': '{name}', 'data': {{'pass': '{name}-1'}}}}");
        }

        await rig.PostAsync($"{rig.Group}/variables", ByRef);
        await rig.AddSecretAsync(Global, "spare", "spare-value");
        await rig.PostAsync("/api/variables", "{'name': 'SPARE', 'values': [{'secret_name': 'spare'}]}");

        rig.Checkout.Push(Using("PASS", "UNDEFINED"));
        rig.Checkout.Git("tag", "v1.2");
        Assert.Equal(0, rig.Checkout.TryPush("v1.2").ExitCode);
        var pullRequest = await rig.OpenPullRequestAsync(isFork: false);
        await rig.PatchAsync($"{rig.Group}/secrets/staging", "{'data': {'pass': 'staging-2'}}");

        async Task<string> PassAsync(long number) => (await rig.HandOutAsync(number)).Variables["PASS"];

        var onMain = await rig.HandOutAsync(1);
        Assert.Equal([new("PASS", "staging-1")], onMain.Variables.ToList());
        Assert.Equal(["spare-value"], onMain.Masked);
        Assert.Equal("production-1", await PassAsync(2));
        Assert.Equal("testing-1", await PassAsync(pullRequest));
        Assert.Equal("staging-1", await PassAsync(await rig.RestartAsync(1)));
        Assert.Equal("staging-2", await PassAsync(await rig.RestartAsync(1, "?event=deployment")));

        // Its branch is "main", but only because it is aimed there.
        await rig.PatchAsync($"{rig.Group}/variables/PASS", ByRef.Replace("/pull/", "/nothing/"));
        Assert.Empty((await rig.HandOutAsync(await rig.RestartAsync(pullRequest, "?event=deployment"))).Variables);

        await rig.PatchAsync($"{rig.Group}/secrets/production", "{'events': ['deployment']}");
        Assert.Contains("\"PASS\" is not available on tag events", await rig.WhyNotHandedOutAsync(2));
        await rig.Admin.CallAsync("DELETE", $"{rig.Group}/secrets/staging");
        Assert.Contains("\"PASS\" no longer exists", await rig.WhyNotHandedOutAsync(1));
    }

    [Fact]
    public async Task GivenVariables_ReachTasksAndReplaceNoStoredOne()
    {
        await using var rig = await StartAsync();
        await rig.AddSecretAsync(rig.Repo, "always", "stored-value", "'push', 'manual', 'cron', 'deployment'");
        await rig.AddSecretAsync(rig.Repo, "pushes", "push-value");
        await rig.PostAsync($"{rig.Repo}/variables", "{'name': 'KEPT', 'values': [{'secret_name': 'always'}]}");
        await rig.PostAsync($"{rig.Repo}/variables", "{'name': 'NARROW', 'values': [{'secret_name': 'pushes'}]}");
        rig.Checkout.Push(Using("V", "KEPT", "NARROW"));

        const string Given = "'variables': {'V': 'hello', 'KEPT': 'forged', 'NARROW': 'forged'}";
        await rig.PostAsync($"{rig.Repo}/pipelines", $"{{'branch': 'main', {Given}}}");
        var job = await rig.PostAsync($"{rig.Repo}/cron", $"{{'name': 'n', 'schedule': '@yearly', {Given}}}");
        await rig.Admin.PostAsync($"{rig.Repo}/cron/{job["id"]}");
        await rig.PostAsync($"{rig.Repo}/pipelines/1/deploy", $"{{'deploy_to': 'staging', {Given}}}");
        await rig.RestartAsync(2);

        Assert.Empty((await rig.Admin.GetAsync($"{rig.Repo}/pipelines/1"))["errors"]?.AsArray() ?? []);
        foreach (var (number, kind) in new[] { (2, "manual"), (3, "cron"), (4, "deployment"), (5, "manual") })
        {
            var handedOut = await rig.JobAsync(number);
            var environment = handedOut.Workflow.Steps[^1].Environment;
            Assert.Equal("hello", environment["V"].Text);
            Assert.Equal([new VariablePart("KEPT")], environment["KEPT"].Parts);
            Assert.Equal([new VariablePart("NARROW")], environment["NARROW"].Parts);
            Assert.Equal([new("KEPT", "stored-value")], handedOut.Secrets.Variables.ToList());
            Assert.Equal(
                kind == "deployment" ? "staging" : null,
                environment.GetValueOrDefault("CI_PIPELINE_DEPLOY_TARGET")?.Text);

            var warnings = (await rig.Admin.GetAsync($"{rig.Repo}/pipelines/{number}"))["errors"]!.AsArray();
            Assert.All(warnings, warning => Assert.True((bool)warning!["is_warning"]!));
            var messages = string.Join('\n', Column(warnings, "message"));
            Assert.Contains($"\"NARROW\" is empty, because the secret \"pushes\" is not available on {kind}", messages);
            Assert.Contains("the value given for \"KEPT\" is ignored", messages);
        }
    }

    [Fact]
    public async Task Explanation_NamesTheValueThatWinsAndWhyOthersAreEmpty()
    {
        await using var rig = await StartAsync();
        await rig.PostAsync($"{rig.Org}/secrets", "{'name': 'staging', 'data': {'pass': 'hunter'}}");
        await rig.PostAsync($"{rig.Repo}/secrets", "{'name': 'staging', 'data': {'pass': 'hunter'}}");
        await rig.PostAsync($"{rig.Repo}/secrets", "{'name': 'production', 'data': {'pass': 'hunter'}}");
        await rig.PostAsync($"{rig.Group}/variables", ByRef);
        await rig.PostAsync($"{rig.Org}/variables", "{'name': 'PASS', 'values': [{'secret_name': 'staging'}]}");

        async Task<JsonNode> ExplainAsync(string query)
        {
            var list = await rig.Admin.GetAsync($"{rig.Repo}/effective-variables?{query}");
            Assert.DoesNotContain("hunter", list.ToString());
            return list;
        }

        async Task<string> SumUpAsync(string query) =>
            Assert.Single(Column(await ExplainAsync(query), "level", "index", "secret_level", "has_value", "reason"));

        // A secret below the variable is used only if there is none at its level or above.
        Assert.Equal("group 1 org true ", await SumUpAsync(""));
        Assert.Equal("group 2 repo true ", await SumUpAsync("tag=v1.0"));
        Assert.Equal("group 0  false there is no secret \"testing\"", await SumUpAsync("ref=refs/pull/1/head"));
        Assert.Equal("group   false none of its values matches", await SumUpAsync("branch=next"));
        Assert.Equal("group 1 org false the repository gives forks no secrets", await SumUpAsync("fork=true"));
        var passed = (await ExplainAsync("branch=next"))[0]!["passed"]!;
        Assert.Equal("branch \"next\" does not match \"main\"", (string?)passed[1]);

        await rig.PatchAsync($"{rig.Org}/secrets/staging", "{'data': {'other': 'hunter'}}");
        Assert.EndsWith("false the secret \"staging\" has no key \"pass\"", await SumUpAsync("branch=main"));
        await rig.PatchAsync($"{rig.Repo}/secrets/production", "{'images': ['plugin']}");
        Assert.EndsWith("is kept for certain plugins", await SumUpAsync("tag=v1.0"));

        var listed = await rig.Admin.GetAsync($"{rig.Repo}/variables?inherited=true");
        Assert.Equal(["acme/shop false", "acme true"], Column(listed, "owner", "overridden"));
        await rig.PatchAsync($"{rig.Group}/variables/PASS", "{'name': 'WORD'}");
        await rig.Admin.CallAsync("DELETE", $"{rig.Org}/variables/PASS");
        Assert.Equal(["WORD"], Column(await ExplainAsync(""), "name"));
        Assert.Equal(["4"], await rig.SqlAsync("SELECT COUNT(*) FROM audit WHERE action LIKE 'variable.%'"));
    }

    [Fact]
    public async Task BadRequest_RefusedWithItsPlace()
    {
        await using var rig = await StartAsync();
        (string Body, string Words)[] bad =
        [
            ("{'name': 'a b', 'values': [{'secret_name': 's'}]}", "name:"),
            ("{'name': 'a', 'values': []}", "values:"),
            ("{'name': 'a', 'values': [{'secret_name': 's'}, null]}", "values[1].secret_name"),
            ("{'name': 'a', 'values': [{'secret_name': 's', 'when': {'tag': {'include': [null]}}}]}", "patterns"),
            ("{'name': 'a', 'values': [{'secret_name': 's', 'when': {'tag': {'exclude': ['/(/']}}}]}", "[0].when"),
        ];
        foreach (var (body, words) in bad)
        {
            await rig.RefusedAsync("POST", $"{rig.Repo}/variables", body, 422, words);
        }

        await rig.RefusedAsync("GET", $"{rig.Repo}/effective-variables?branch=a&tag=b", null, 400, "only one");
        await rig.RefusedAsync("GET", $"{rig.Repo}/effective-variables?event=x", null, 400, "event:");
    }
}

using Mynah.Cli.Tests.Faults;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Cli.Tests.Engines;

/// <summary>A server and an agent as processes of their own, with the agent on the tests' engine.</summary>
public sealed class AgentOnDockerTests
{
    [Fact]
    public async Task PrivateImage_PulledOnlyWithTheRightStoredCredential()
    {
        using var registry = await PrivateRegistry.StartAsync();
        using var site = new Installation();
        site.UseEngine();
        var server = await site.StartServerAsync("--no-agent");
        var agent = await site.StartAgentAsync();
        var app = site.Checkout();

        app.Push(Script("use", "cat /version", image: registry.Push("app", "ours")));
        var anonymous = await app.AwaitAsync(1, "failure");
        var registries = await app.RouteAsync("/registries");
        await site.Admin.PostAsync(registries, $$"""
            {"address": "{{registry.Host}}", "username": "{{PrivateRegistry.User}}", "password": "wrong-password"}
            """);
        app.Push();
        var refused = await app.AwaitAsync(2, "failure");
        await site.Admin.PatchAsync(
            $"{registries}/{registry.Host}",
            $$"""{"password": "{{PrivateRegistry.Password}}"}""");
        app.Push();
        await app.AwaitAsync(3, "success");

        Assert.Contains($"no credentials for {registry.Host} were found", anonymous.Step("use").Text("error"));
        Assert.Matches("(?i)unauthorized", refused.Step("use").Text("error"));
        var log = await app.LogAsync(3, "use");
        Assert.Matches("(?s)^Pulling .*\nours\n$", log);
        Assert.DoesNotContain(PrivateRegistry.Password, log + server.Log + agent.Log);
    }

    [Fact]
    public async Task StepPassesTheAgentsMemoryLimit_ItsErrorAndItsLogSaySo()
    {
        const string Reason = "out of memory (OOMKilled, exit code 137): the step passed its limit of 32 MiB";
        using var site = new Installation();
        site.UseEngine();
        await site.StartServerAsync("--backend-docker-limit-mem", $"{32 << 20}");
        var app = site.Checkout();

        app.Push((".woodpecker.yaml", """
            skip_clone: true
            steps: [{name: hog, image: mynah-test/shell, commands: [dd if=/dev/zero of=/dev/null bs=200M count=1]}]
            """));

        var step = (await app.AwaitAsync(1, "failure")).Step("hog");
        Assert.Equal((Reason, "137"), (step.Text("error"), step.Text("exit_code")));
        Assert.EndsWith($"error: {Reason}\n", await app.LogAsync(1, "hog"));
    }
}

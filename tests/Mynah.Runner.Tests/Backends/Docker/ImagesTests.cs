using Mynah.Runner.Registries;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Tests.Backends.Docker;

public sealed class ImagesTests : IDisposable
{
    private readonly DockerRig _rig = DockerRig.Create();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task PrivateImage_PulledOnlyWithTheUsersLogin()
    {
        using var registry = await PrivateRegistry.StartAsync();
        var image = registry.Push("private", "one");

        (await UseAsync(image)).AssertFailed(Fault.Step, $"no credentials for {registry.Host} were found");

        LogIn("wrong-password");
        var refused = await UseAsync(image);
        refused.AssertUnauthorized();
        Assert.DoesNotContain("wrong-password", refused.Log, StringComparison.Ordinal);

        _rig.Credentials = new DockerLogins([registry.Logins]).FindAsync;
        (await UseAsync($"{registry.Host}/missing")).AssertFailed(Fault.Step, "cannot pull");
        var pulled = await UseAsync(image);
        Assert.Equal(($"Pulling {image}", "one"), (pulled.Output[0], pulled.Output[^1]));
        Assert.Matches(@"pulling \S+: (\d) of \1 layers", pulled.Progress[^2]);
        Assert.Null(pulled.Progress[^1]);

        registry.Push("private", "two");
        using var helper = new CredentialHelper(registry.Host, PrivateRegistry.User, PrivateRegistry.Password);
        var config = $$"""{"credHelpers": {"{{registry.Host}}": "{{helper.Name}}"} }""";
        _rig.Credentials = new DockerLogins([_rig.Project.Write("config.json", config)]).FindAsync;
        Assert.Equal("two", (await UseAsync(image)).Output[^1]);

        registry.Stop();
        (await UseAsync($"{registry.Host}/missing")).AssertFailed(Fault.System, "connection refused");
    }

    [Fact]
    public async Task TaskHasALogin_ItServesTheMainImageAndServices()
    {
        using var registry = await PrivateRegistry.StartAsync();
        var (main, service) = (registry.Push("main", "main"), registry.Push("service", "service"));
        _rig.Secrets["password"] = PrivateRegistry.Password;

        var run = await _rig.RunTasksAsync($$"""
            - name: basic
              runtime: {containers: [{image: '{{main}}'}]}
              docker_registries_auth:
                {{registry.Host}}: {username: ada, password: {from_variable: password} }
              steps: [{run: {name: look, command: cat /version; env} }]
            - name: encoded
              runtime: {containers: [{image: mynah-test/shell}, {image: '{{service}}'}]}
              docker_registries_auth:
                http://{{registry.Host}}/v2/: {type: encodedauth, auth: {{PrivateRegistry.Encoded}} }
            """);

        run.AssertSucceeded();
        Assert.Equal("main", run["look"].Output[0]);
        Assert.DoesNotContain(Secret.Mask, run["look"].Log, StringComparison.Ordinal);
        Assert.Contains($"Pulled {service}", run.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Refreshing_FallsBackOnlyIfTheRegistryCannotBeReached()
    {
        using var registry = await PrivateRegistry.StartAsync();
        var image = _rig.BuildAs(registry.Push("unreachable", "new"), "echo old >/version");
        var tasks = $$"""
            - name: test
              runtime: {containers: [{image: '{{image}}'}]}
              steps: [{run: {name: look, command: cat /version} }]
            """;
        Assert.Equal(["old"], (await _rig.RunTasksAsync(tasks))["look"].Output);

        _rig.RefreshImages = true;
        LogIn("wrong-password");
        (await _rig.RunTasksAsync(tasks))["setup"].AssertUnauthorized();

        LogIn(PrivateRegistry.Password);
        Assert.Equal(["new"], (await _rig.RunTasksAsync(tasks))["look"].Output);

        registry.Stop();
        var run = await _rig.RunTasksAsync(tasks);
        Assert.Contains("using the image that is present", run["setup"].Log, StringComparison.Ordinal);
        Assert.Equal(["new"], run["look"].Output);
    }

    [Fact]
    public async Task RegistryIsOverloadedOrBroken_PullUsesTheImageThatIsPresent()
    {
        using var registry = await PrivateRegistry.StartAsync(needsPassword: false);
        var image = _rig.BuildAs($"{registry.Host}/present", "echo old >/version");
        (string Status, string Body)[] answers =
        [
            ("429 Too Many Requests", """{"errors": [{"code": "TOOMANYREQUESTS", "message": "slow down"}]}"""),
            ("429 Too Many Requests", "<html>"),
            ("503 Service Unavailable", ""),
            ("522 Origin Timeout", "<html>"),
        ];
        foreach (var (status, body) in answers)
        {
            await registry.FailWithAsync(status, body);

            var step = await UseAsync(image, pull: true);

            Assert.Matches($"(?i)warning: .*( {status[..3]}|too ?many ?requests).*using the image that is", step.Log);
            Assert.Equal("old", step.Output[^1]);
        }

        (await UseAsync($"{registry.Host}/absent")).AssertFailed(Fault.System, " 522");
    }

    [Fact]
    public async Task LaterStepsImages_ArePulledAhead_AndOnePushedMeanwhileIsNotMissed()
    {
        using var registry = await PrivateRegistry.StartAsync(needsPassword: false);
        var (kept, replaced) = (registry.Push("kept", "kept"), registry.Push("replaced", "old"));
        var (newer, unused) = (registry.Push("newer", "new"), registry.Push("unused", "unused"));
        bool IsHere(string image) => _rig.Docker("images", "--quiet", image).Length > 0;
        _rig.Next.WhenPrinted("first", "waiting", async () =>
        {
            await Eventually.TrueAsync(() => IsHere(kept) && IsHere(replaced));

            // As a push from elsewhere does, it leaves the engine's own image as it was.
            var old = _rig.Docker("images", "--quiet", replaced);
            _rig.Docker("pull", newer);
            _rig.Docker("tag", newer, replaced);
            _rig.Docker("push", replaced);
            _rig.Docker("tag", old, replaced);
        });

        var run = await _rig.RunAsync($$"""
            skip_clone: true
            steps:
            - {name: first, image: mynah-test/shell, commands: [echo waiting]}
            - {name: second, image: '{{replaced}}', commands: [cat /version]}
            - {name: third, image: '{{kept}}', commands: [cat /version]}
            - {name: rescue, image: '{{unused}}', commands: [cat /version], when: {status: failure} }
            """);

        Assert.Equal(("new", "kept"), (run["second"].Output[^1], run["third"].Output[^1]));
        Assert.False(IsHere(unused));
    }

    private void LogIn(string password) => _rig.Credentials =
        (_, _) => Task.FromResult<RegistryCredential?>(new(PrivateRegistry.User, new Secret(password)));

    private async Task<StepRecord> UseAsync(string image, bool pull = false) => (await _rig.RunAsync($$"""
        skip_clone: true
        steps: [{name: use, image: '{{image}}', pull: {{pull}}, network_mode: none, commands: [cat /version]}]
        """))["use"];
}

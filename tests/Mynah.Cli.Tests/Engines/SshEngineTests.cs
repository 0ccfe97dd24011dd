namespace Mynah.Cli.Tests.Engines;

/// <summary>The tests' engine, reached through a real OpenSSH server.</summary>
public sealed class SshEngineTests : Scenario
{
    private const string Sshd = "/usr/sbin/sshd";

    [Fact]
    public async Task DockerHostIsAnSshAddress_AWorkflowRunsThere()
    {
        using var sshd = await StartAsync();
        App.Variables["DOCKER_HOST"] = $"ssh://{Environment.UserName}@{sshd.Address}{TestEngine.Socket}";
        App.Write("page", "cloned\n");
        App.Write(".mynah.yaml", """
            services: [{name: web, image: mynah-test/shell, commands: [httpd -f -p 80], ready: {port: 80} }]
            artifacts: [big]
            steps:
            - {name: fetch, image: mynah-test/shell, commands: ['wget -qO- http://web/page', seq 500000 >big]}
            - {name: fail, image: mynah-test/shell, commands: [seq 20000, exit 7], failure: ignore}
            """);

        var run = (await App.RunAsync("run", "--json")).Exits(0);

        Assert.Contains("cloned", run.Log);
        Assert.Contains("20000", run.Log);
        Assert.Contains(run.Events, change => (int?)change["exit_code"] == 7);
        await AwaitLogoutsAsync(sshd);
    }

    [Fact]
    public async Task ContextNamesAHostOfTheSshConfig_CtrlCStillCleansUpThere()
    {
        using var sshd = await StartAsync();
        (App.Variables["DOCKER_HOST"], App.Variables["DOCKER_CONFIG"]) = ("", App.Beside("docker"));
        (await App.ShellAsync("docker context create far --docker host=ssh://Builder && docker context use far"))
            .Exits(0);
        App.Write(".mynah.yaml", "steps: [{name: s, image: mynah-test/shell, commands: [sleep 1000]}]");

        using var run = new Call(App.Describe("setsid", ["mynah", "run"]), input: "");
        var owned = $"--filter=label=mynah.owner={run.Identity}";
        await Eventually.TrueAsync(() => run.Identity.HasEnded || TestEngine.Docker("ps", "--quiet", owned) != "");
        Tool.Run("/", "bash", "-c", $"kill -INT -- -{run.Identity.Id}");

        (await run.OutcomeAsync()).Exits(130);
        Assert.Contains("Accepted publickey", sshd.Log);
        Assert.Empty(EngineObjects.Of(run.Identity));
        await AwaitLogoutsAsync(sshd);
    }

    [Fact]
    public async Task ConnectionCannotBeMade_TheCauseIsShown()
    {
        using var sshd = await StartAsync();
        App.WriteScript(".mynah.yaml", "true");
        async Task RefusesAsync(string address, string message)
        {
            App.Variables["DOCKER_HOST"] = address;
            var run = await App.RunAsync("run", "--backend", "docker");
            run.IsRefused(message);
            Assert.DoesNotContain("hunter2", run.Errors);
        }

        await RefusesAsync($"ssh://no-such-user@{sshd.Address}", "Permission denied (publickey)");
        await RefusesAsync($"ssh://{sshd.Address}{App.Beside("it's absent")}", "it's absent");
        await RefusesAsync($"ssh://ada:hunter2@{sshd.Address}", "DOCKER_HOST may not hold a password");
        await RefusesAsync("ssh://", "DOCKER_HOST is not an engine's address");
        sshd.Folder.Write("known_hosts", "");
        await RefusesAsync($"ssh://{sshd.Address}", "Host key verification failed");
        sshd.Kill();
        await RefusesAsync($"ssh://{sshd.Address}", "Connection refused");
    }

    private static Task AwaitLogoutsAsync(TestDaemon sshd) => Eventually.TrueAsync(() =>
        sshd.Log.AsSpan().Count("Accepted publickey") == sshd.Log.AsSpan().Count("Disconnected from user"));

    private async Task<TestDaemon> StartAsync()
    {
        TestEngine.Require();
        var sshd = new TestDaemon(Sshd);
        var folder = sshd.Folder.Path;
        if (Environment.IsPrivilegedProcess)
        {
            Directory.CreateDirectory("/run/sshd");
        }

        Tool.Run(folder, "sh", "-ec", """
            for key in host user; do ssh-keygen -q -t ed25519 -N '' -f $key; done
            echo "* $(cat host.pub)" >known_hosts
            """);
        var server = sshd.Folder.Write("sshd_config", $"""
            ListenAddress {sshd.Address}
            HostKey {folder}/host
            AuthorizedKeysFile {folder}/user.pub
            AuthenticationMethods publickey
            KexAlgorithms curve25519-sha256
            SetEnv HOME={folder} DOCKER_HOST=unix://{TestEngine.Socket}
            StrictModes no
            PidFile none
            """);
        var client = sshd.Folder.Write("ssh_config", $"""
            IdentityFile {folder}/user
            UserKnownHostsFile {folder}/known_hosts
            Host Builder
              HostName {sshd.Host}
              ControlMaster auto
              ControlPath {folder}/control
              Port {IPEndPoint.Parse(sshd.Address).Port}
            """);

        // ssh finds the user's config by the password file, and not by HOME.
        File.WriteAllText(App.Beside("bin/ssh"), $"#!/bin/sh\nexec /usr/bin/ssh -F {client} \"$@\"\n");
        File.SetUnixFileMode(App.Beside("bin/ssh"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
        await sshd.StartAsync(Sshd, "-D", "-e", "-f", server);
        return sshd;
    }
}

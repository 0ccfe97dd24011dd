namespace Mynah.Cli.Tests.Commands;

public sealed class LoginTests(SharedServer shared) : ServerScenario(shared)
{
    [Fact]
    public async Task Link_SignsInOnceAndLetsGitPush()
    {
        var link = (await TextAsync("mynah user link")).Trim();
        App.Variables.Remove("MYNAH_SERVER");
        App.Variables.Remove("MYNAH_TOKEN");
        App.Variables["GIT_CONFIG_GLOBAL"] = App.Beside("gitconfig");
        App.Variables["GIT_TERMINAL_PROMPT"] = "0";
        App.Commit();

        await FailsAsync($"mynah login '{link}' --git", 0, $"as {Login}");
        await TextAsync($"git push {Server.Url}/git/{Login}/app.git HEAD");

        Assert.Contains($"\t{Login}/app\t", await TextAsync("mynah repo ls"));
        Assert.Equal("600\n", await TextAsync("stat -c %a ../config/mynah/logins.json"));
        Assert.DoesNotContain("mynah_", File.ReadAllText(App.Beside("gitconfig")));
        Assert.Empty(await TextAsync(@"printf 'protocol=http\nhost=127.0.0.1:1\n' | mynah git-credential get"));
        await FailsAsync($"mynah login '{link}'", 1, "link");

        await TextAsync("mynah logout");
        Assert.DoesNotContain("helper", File.ReadAllText(App.Beside("gitconfig")));
        await FailsAsync("mynah repo ls", 2, "no server is known");
    }

    [Fact]
    public async Task Token_GoesOnlyToItsOwnServer()
    {
        var alias = Server.Url.Replace("127.0.0.1", "localhost");
        App.Variables.Remove("MYNAH_SERVER");
        App.Variables.Remove("MYNAH_TOKEN");
        using (var terminal = new Terminal(App))
        {
            await terminal.StartAsync($"mynah login {Server.Url}/ --git=false");
            await terminal.ShowsAsync("Your token for");
            terminal.Type(Api.Token!);
            Assert.Contains($"as {Login}", await terminal.EndAsync(0));
            Assert.DoesNotContain(Api.Token!, terminal.Received);
        }

        App.Variables["WOODPECKER_SERVER"] = Server.Url;
        App.Variables["WOODPECKER_TOKEN"] = Server.Admin.Token!;

        Assert.True((bool)(await JsonAsync("mynah user show"))["admin"]!);
        await FailsAsync($"mynah user show --server {alias}", 1, "needs a token");
    }
}

namespace Mynah.Cli.Tests.Commands;

public sealed class GitCredentialTests(SharedServer shared) : ServerScenario(shared)
{
    [Theory]
    [InlineData("mynah run", "in a local run")]
    [InlineData("mynah run --remote", "in a direct run")]
    public async Task RunFromACheckout_GetsNoCredential(string command, string words)
    {
        App.WriteScript(".mynah/a.yaml", "test -z \"$CI_NETRC_MACHINE\"", "permissions: {push: [refs/**]}");
        App.Commit();

        await FailsAsync(command, 0, $"\"permissions\" gives no git credential {words}");
    }

    [Fact]
    public async Task NetrcTrusted_IsSetAndCleared()
    {
        Push();

        var listed = await JsonAsync("mynah repo update --netrc-trusted acme/hg:1 --netrc-trusted acme/svn");
        Assert.Equal(["acme/hg:1", "acme/svn"], listed["netrc_trusted"]!.AsArray().GetValues<string>());
        Assert.Empty((await JsonAsync("mynah repo update --netrc-trusted ''"))["netrc_trusted"]!.AsArray());
    }
}

using Mynah.Runner.Registries;

namespace Mynah.Runner.Tests.Registries;

public sealed class DockerLoginsTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("docker.io", """{"https://index.docker.io/v1/": {"auth": "YWRhOmE6Yg=="}}""", "ada a:b")]
    [InlineData("r.test:5000", """{"r.test:5000": {"username": "ada", "password": "word"}}""", "ada word")]
    [InlineData("r.test", """{"r.test": {"auth": "YWRhOg==", "identitytoken": "token"}}""", " token")]
    [InlineData("r.test", """{"r.test:5000": {"auth": "YWRhOmE6Yg=="}, "r.test": {}}""", null)]
    public async Task StoredInTheFile_FoundForItsHostAlone(string host, string auths, string? expected) =>
        Assert.Equal(expected, await FindAsync(host, $$"""{"auths": {{auths}}, "credsStore": "not-installed"}"""));

    [Fact]
    public async Task HelperKnowsOneHost_OthersFallBackToTheFile()
    {
        using var helper = new CredentialHelper("https://index.docker.io/v1/", "<token>", "token");
        var config = $$"""{"credsStore": "{{helper.Name}}", "auths": {"r.test": {"auth": "YWRhOmE6Yg=="} } }""";

        Assert.Equal(" token", await FindAsync("docker.io", config));
        Assert.Equal("ada a:b", await FindAsync("r.test", config));
    }

    [Fact]
    public async Task FileIsNotJson_NamedWithItsLine()
    {
        var error = await Assert.ThrowsAsync<StepException>(() => FindAsync("r.test", "{\n hunter22"));

        Assert.Equal($"{_folder["config.json"]}:2: this is not a valid Docker config", error.Message);
    }

    private async Task<string?> FindAsync(string host, string config)
    {
        var logins = new DockerLogins([_folder["missing"], _folder.Write("config.json", config)]);
        var found = await logins.FindAsync(host, TestContext.Current.CancellationToken);
        return found is null ? null : $"{found.Username} {found.Secret.Reveal()}";
    }
}

using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker;

/// <summary>Keys that Woodpecker and Crow ignore, with values that mean nothing to Mynah.</summary>
public sealed class ExtensionKeyTests
{
    private const string Step = "steps:\n- name: s\n  image: alpine\n  commands: [make]\n";

    [Theory]
    [InlineData("  timeout: 600")]
    [InlineData("  timeout: {minutes: 10}")]
    [InlineData("  retries: {max: 2}")]
    [InlineData("  ready: {port: 80}")]
    [InlineData("  reports: [junit.xml]")]
    [InlineData("  id_tokens: [A]")]
    [InlineData("  temp_volumes: {a: b}")]
    [InlineData("cache: {paths: [vendor]}")]
    [InlineData("artifacts: {name: dist}")]
    [InlineData("artifacts: [../dist]")]
    [InlineData("platform: {os: linux, arch: amd64}")]
    [InlineData("branches: [[main]]")]
    [InlineData("interruptible: sometimes")]
    public void BadValue_RefusedOnlyInMynahsOwnFiles(string line)
    {
        Assert.Equal(5, MynahFile(Step + line).Error().Span.Line);
        Assert.All([WoodpeckerFile(Step + line), CrowFile(Step + line)], request =>
        {
            Assert.Equal(5, Assert.Single(request.Warnings(), one => one.Message.EndsWith("is ignored")).Span.Line);
            Assert.Equal("clone s(clone)", request.Workflow().Order());
            Assert.Equal(["repo"], request.Workflow().Labels.Keys);
        });
    }

    [Fact]
    public void GoodValue_KeepsItsMeaningAndItsWarnings()
    {
        var request = WoodpeckerFile(Step + "  timeout: 1m\nartifacts: {paths: dist, expire_in: 1d}");

        Assert.Equal(TimeSpan.FromMinutes(1), request.Step().Timeout);
        Assert.Equal("clone s(clone) save-artifacts(s)", request.Workflow().Order());
        Assert.Equal("unknown key \"expire_in\"", request.Warning().Message);
    }
}

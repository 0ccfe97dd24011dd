using CsCheck;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Tests.Patterns;

namespace Mynah.Pipelines.Tests.Images;

public sealed class PrivilegedPluginsTests
{
    private const string Digest = "@sha256:0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef";

    [Theory]
    [InlineData(PluginMatch.Semver, "a/b:6", "a/b:6.1.2", "a/b:60.0.0")]
    [InlineData(PluginMatch.Semver, "a/b:6", "docker.io/a/b:6", "quay.io/a/b:6")]
    [InlineData(PluginMatch.Semver, "a/b:6", "a/b:v6.1", "a/b")]
    [InlineData(PluginMatch.Semver, "a/b:v6.3", "a/b:6.3.5", "a/b:6.4.0")]
    [InlineData(PluginMatch.Semver, "a/b:6.3", "a/b:6.3", "a/b:6")]
    [InlineData(PluginMatch.Semver, "a/b:6.3.1", "a/b:6.3.1", "a/b:6.3.2")]
    [InlineData(PluginMatch.Semver, "a/b:6", "a/b:6.1.0", "a/b:6.1.0" + Digest)]
    [InlineData(PluginMatch.Semver, "a/b:6", "a/b:6.1.0", "a/b:6.1.0-rc1")]
    [InlineData(PluginMatch.Semver, "a/b:6.1.0-rc1", "a/b:6.1.0-rc1", "a/b:6.1.0")]
    [InlineData(PluginMatch.Semver, "x, a/b,", "a/b:nightly", "a/bc")]
    [InlineData(PluginMatch.Semver, "a/b:latest", "a/b", "a/b:1")]
    [InlineData(PluginMatch.Semver, "a/b:1" + Digest, "a/b" + Digest, "a/b:1")]
    [InlineData(PluginMatch.SemverRange, "a/b:>=6", "a/b:7.0.0", "a/b:5.9.9")]
    [InlineData(PluginMatch.SemverRange, "a/b:<7.0", "a/b:6.9.9", "a/b:7.0.0")]
    [InlineData(PluginMatch.SemverRange, "a/b:>=1.0.0,<2.0.0,c/d", "a/b:1.5.0", "a/b:2.0.0")]
    [InlineData(PluginMatch.SemverRange, "a/b:>=1.0.0, <2.0.0,c/d", "c/d:any", "a/b:latest")]
    [InlineData(PluginMatch.SemverRange, "reg.io:5000/b:~6.3", "reg.io:5000/b:6.3.9", "reg.io:5000/b:6.4.0")]
    [InlineData(PluginMatch.SemverRange, "a/b:^6.3", "a/b:6.9.0", "a/b:6.2.0")]
    [InlineData(PluginMatch.SemverRange, "a/b:1.x || 3.x", "a/b:3.1.0", "a/b:2.0.0")]
    [InlineData(PluginMatch.SemverRange, "a/b:edge", "a/b:edge", "a/b:1.0.0")]
    [InlineData(PluginMatch.Regex, @"a/b:1\..*", "a/b:1.2", "evil.io/a/b:1.2")]
    [InlineData(PluginMatch.Regex, "a/b|c/d", "c/d", "a/b-evil")]
    [InlineData(PluginMatch.Regex, @"a/b:\d{1,2},c/d", "a/b:12", "a/b:123")]
    [InlineData(PluginMatch.Exact, "a/b:1.0.0,c/d", "a/b:1.0.0", "c/d:latest")]
    public void List_AllowsOneImageAndNotTheOther(PluginMatch match, string list, string allowed, string refused)
    {
        var plugins = PrivilegedPlugins.Parse(list, match).Value;

        Assert.True(plugins.Allows(allowed));
        Assert.False(plugins.Allows(refused));
    }

    [Theory]
    [InlineData(PluginMatch.Semver, "a/b:>=1")]
    [InlineData(PluginMatch.Semver, "Not An Image")]
    [InlineData(PluginMatch.SemverRange, "a/b:>=one")]
    [InlineData(PluginMatch.SemverRange, "a/b:")]
    [InlineData(PluginMatch.Regex, "a/(b")]
    public void BadEntry_RefusedByName(PluginMatch match, string entry) =>
        Assert.Contains(entry, PrivilegedPlugins.Parse($"good/one,{entry}", match).Problem?.Message);

    [Fact]
    public void AnyList_NeverAllowsAnImageThatItDoesNotName()
    {
        var lists = Samples.Joined(7, "a/b", ":", ",", "1", ".2", ">=", "<", "^", " ", "||", "x", "-");
        Gen.Select(lists, Gen.Enum<PluginMatch>()).ForAll(sample =>
            Assert.False(PrivilegedPlugins.Parse(sample.Item1, sample.Item2).IsGood(out var plugins, out _)
                && plugins.Allows("stranger/tool:1.2.0")), count: 1000);
    }
}

using Mynah.Pipelines.Images;
using Mynah.Pipelines.Tests.Patterns;

namespace Mynah.Pipelines.Tests.Images;

public sealed class ImageNameTests
{
    private const string Digest = "sha256:0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef";

    [Theory]
    [InlineData("alpine", "docker.io", "library/alpine", null, null)]
    [InlineData("a", "docker.io", "library/a", null, null)]
    [InlineData("plugins/s3:1.4_RC", "docker.io", "plugins/s3", "1.4_RC", null)]
    [InlineData("index.docker.io/alpine:3", "docker.io", "library/alpine", "3", null)]
    [InlineData("localhost:5000", "docker.io", "library/localhost", "5000", null)]
    [InlineData("localhost/app", "localhost", "app", null, null)]
    [InlineData("Reg.Example:5000/a/b__c--d.e", "reg.example:5000", "a/b__c--d.e", null, null)]
    [InlineData("[::1]:5000/app:x", "[::1]:5000", "app", "x", null)]
    [InlineData("quay.io/app:1@" + Digest, "quay.io", "app", "1", Digest)]
    public void Reference_SplitIntoItsParts(string text, string registry, string path, string? tag, string? digest)
    {
        var name = ImageName.Parse(text).Value;

        Assert.Equal((registry, path, tag, digest), (name.Registry, name.Path, name.Tag, name.Digest));
    }

    [Theory]
    [InlineData("", "path")]
    [InlineData("Alpine", "lower case")]
    [InlineData("a//b", "path")]
    [InlineData("a..b", "path")]
    [InlineData("a___b", "path")]
    [InlineData("app-", "path")]
    [InlineData("my app", "path")]
    [InlineData("app:", "tag")]
    [InlineData("app:-x", "tag")]
    [InlineData("app:1:2", "tag")]
    [InlineData("app@sha256:abc", "digest")]
    [InlineData("https://quay.io/app", "host")]
    [InlineData("-a.io/app", "host")]
    public void Malformed_RefusedWithThePart(string text, string part) =>
        Assert.Contains(part, ImageName.Parse(text).Problem?.Message);

    [Theory]
    [InlineData(300)]
    [InlineData(3000)]
    public void TooLong_RefusedWithTheLimit(int length) =>
        Assert.Contains("limit", ImageName.Parse(new string('a', length)).Problem?.Message);

    [Theory]
    [InlineData("https://index.docker.io/v1/", "docker.io")]
    [InlineData("registry-1.docker.io", "docker.io")]
    [InlineData("HTTP://Reg.Example:5000/v2/", "reg.example:5000")]
    [InlineData("quay.io/", "quay.io")]
    [InlineData("http://v2", "v2")]
    [InlineData("docker.io.example", "docker.io.example")]
    public void RegistryAddress_Normalised(string address, string host) =>
        Assert.Equal(host, ImageName.RegistryHost(address));

    [Theory]
    [InlineData("plugins/s3:1", "plugins/s3", true)]
    [InlineData("docker.io/library/alpine@" + Digest, "alpine", true)]
    [InlineData("plugins/s3", "index.docker.io/plugins/s3:latest", true)]
    [InlineData("plugins/s3:9@" + Digest, "plugins/s3@" + Digest, true)]
    [InlineData("plugins/s3:2", "plugins/s3:1", false)]
    [InlineData("plugins/s3:1@" + Digest, "plugins/s3:1", false)]
    [InlineData("plugins/s3", "plugins/s3@" + Digest, false)]
    [InlineData("evil.example/plugins/s3", "plugins/s3", false)]
    [InlineData("plugins/s3-sync", "plugins/s3", false)]
    [InlineData("not valid", "not valid", false)]
    public void Image_ListedOnlyByAnEntryThatCoversIt(string image, string entry, bool listed) =>
        Assert.Equal(listed, ImageName.IsListed(image, ["other", entry]));

    [Fact]
    public void AnyText_IsRefusedOrSurvivesBeingPrinted() =>
        Samples.Joined(7, "a", "b1", "X", "/", ".", ":", "-", "_", "5", "[", "]", "docker.io", "@", "@" + Digest)
            .ForAll(text =>
            {
                if (ImageName.Parse(text).IsGood(out var name, out var problem))
                {
                    Assert.True(ImageName.IsListed(text, [text]));
                    Assert.True(text.Contains('X') || name == ImageName.Parse(name.ToString()).Value);
                }
                else
                {
                    Assert.Contains(text, problem.Message);
                }
            }, count: 10_000);
}

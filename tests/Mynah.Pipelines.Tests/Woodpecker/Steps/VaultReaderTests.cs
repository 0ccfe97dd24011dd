using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Steps;

public sealed class VaultReaderTests
{
    [Fact]
    public void PlaceInAVault_PlansAsASecretWithANameOfItsOwn()
    {
        var request = Reading("integration: 1, path: /ci/Tokens, key: keyID, version: 2");

        var secret = Assert.IsType<SecretPart>(Assert.Single(request.Step().Environment["PLUGIN_A"].Parts));

        Assert.Empty(request.Linted().Warnings());
        Assert.Equal(new VaultPlace("1", "ci/Tokens", "keyID", 2), secret.Vault);
        Assert.Equal("vault:1/ci/Tokens?v2#keyID", secret.Name);
        Assert.False(SecretPart.Names.Equals(secret.Name, "vault:1/ci/tokens?v2#keyID"));
        Assert.True(SecretPart.Names.Equals("TOKEN", "token"));
    }

    [Theory]
    [InlineData("a/../b")]
    [InlineData("a/./b")]
    [InlineData("a//b")]
    [InlineData("a/.. /b")]
    [InlineData("a/%2e%2e/b")]
    [InlineData("a/..;/b")]
    [InlineData(@"a\..\b")]
    [InlineData("a?list=true")]
    [InlineData("a/\uff0e\uff0e/b")]
    [InlineData("/")]
    public void PathWithAnotherReading_Refused(string path) =>
        Assert.Contains("not a path in a vault", Reading($"integration: v, path: '{path}', key: k").Error().Message);

    [Fact]
    public void SeveralRules_AllMustBeKept()
    {
        PlanRequest With(params SecretRule[] rules) =>
            Reading("integration: v, path: p, key: k") with { Secrets = [], FindSecretRules = _ => rules };
        var open = new SecretRule("any");

        Assert.False(With(open).Step().IsGuarded);
        Assert.True(With(open, open with { Images = ["alpine"] }).Step().IsGuarded);
        Assert.Contains("push events", With(open, open with { Events = [EventKind.Tag] }).Error().Message);
        Assert.EndsWith("#k\" is not for you", With(open with { Refusal = "is not for you" }).Error().Message);
        Assert.Contains("does not exist", With().Error().Message);
    }

    private static PlanRequest Reading(string place) =>
        CrowFile("steps: [{name: s, image: alpine, settings: {a: {from_secret: {" + place + "}}}}]");
}

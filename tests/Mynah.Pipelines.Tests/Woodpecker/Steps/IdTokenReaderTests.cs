using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Steps;

public sealed class IdTokenReaderTests
{
    [Fact]
    public void Tokens_BecomeGapsInTheStepsVariables()
    {
        var request = Asking("{A: {aud: cloud}, B: {aud: [x, 'at-${CI_COMMIT_BRANCH}', x], expires_in: 1h}}");

        var tokens = IdTokenPart.Of(request.Step());

        Assert.Empty(request.Linted().Warnings());
        Assert.Equal(
            ["A cloud 15", "B x,at-main 60"],
            tokens.Select(token => $"{token.Name} {string.Join(',', token.Audiences)} {token.Lifetime.TotalMinutes}"));
    }

    [Theory]
    [InlineData("[A]", "must be a map")]
    [InlineData("{A: cloud}", "a map with \"aud\"")]
    [InlineData("{A: }", "a map with \"aud\"")]
    [InlineData("{A: {}}", "has no \"aud\"")]
    [InlineData("{A: {aud: []}}", "has no \"aud\"")]
    [InlineData("{A: {aud: ''}}", "one short line")]
    [InlineData("{A: {aud: {a: b}}}", "text or a list")]
    [InlineData("{A: {aud: [a, b, c, d, e, f, g, h, i, j, k]}}", "limit is 10")]
    [InlineData("{A: {aud: a, expires_in: 3h}}", "limit of 120m")]
    [InlineData("{A: {aud: a, expires_in: 5s}}", "from 1m")]
    [InlineData("{a-b: {aud: a}}", "cannot be named")]
    [InlineData("{CI_WORKSPACE: {aud: a}}", "cannot be named")]
    [InlineData("{PLUGIN_TAKEN: {aud: a}}", "cannot be named")]
    public void BadToken_Refused(string tokens, string words) => Assert.Contains(words, Asking(tokens).Error().Message);

    [Fact]
    public void PluginWithARestrictedSecret_TakesTokensOnlyAsSettings()
    {
        PlanRequest Named(string name) => Asking($"{{{name}: {{aud: a}}}}", "{from_secret: s}") with
        {
            Secrets = [new SecretRule("s") { Images = ["alpine"] }],
        };

        Assert.True(Named("PLUGIN_ID_TOKEN").Step().IsGuarded);
        Assert.Contains("only for plugins", Named("PATH").Error().Message);
    }

    private static PlanRequest Asking(string tokens, string setting = "x") =>
        MynahStepWith($"settings: {{taken: {setting}}}, id_tokens: {tokens}");
}

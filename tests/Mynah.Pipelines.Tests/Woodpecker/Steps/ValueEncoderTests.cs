using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Steps;

public sealed class ValueEncoderTests
{
    [Theory]
    [InlineData("0xff", "255")]
    [InlineData("null", null)]
    [InlineData("[]", "")]
    [InlineData("[a, 1.10, null, True]", "a,1.1,,true")]
    [InlineData("{b: '7', a: [1500000.0, 1e-7, no, null]}", """{"a":[1500000,1e-7,"no",null],"b":"7"}""")]
    [InlineData("[[\"<&>\\n\"]]", """[["\u003c\u0026\u003e\n"]]""")]
    [InlineData("{from_secret: Token}", "<secret Token>")]
    [InlineData("{from_output: V}", "<output V>")]
    [InlineData("[a, {from_secret: t}]", """["a","<secret t in JSON>"]""")]
    [InlineData("{a: {b: {from_output: V}}}", """{"a":{"b":"<output V in JSON>"}}""")]
    public void Value_EncodedAlikeAsSettingAndAsVariable(string value, string? expected)
    {
        Assert.Equal(expected, StepWith($"settings: {{my-key.x: {value}}}").Variable("PLUGIN_MY_KEY_X"));
        Assert.Equal(expected, StepWith($"environment: {{my-key.x: {value}}}").Variable("my-key.x"));
    }

    [Theory]
    [InlineData("3", "3")]
    [InlineData("[a, 1]", """["a","1"]""")]
    [InlineData("{n: 3, t: true}", """{"n":"3","t":"true"}""")]
    public void JsonFormat_QuotesEveryScalarInside(string value, string expected)
    {
        var policy = new Policy { PluginSettings = SettingsFormat.Json };
        var request = StepWith($"settings: {{a: {value}}}") with { Policy = policy };

        Assert.Equal(expected, request.Variable("PLUGIN_A"));
    }

    [Theory]
    [InlineData("OPTIONS", "a=b c")]
    [InlineData("user", "<secret user>")]
    [InlineData("USER", "<secret user>")]
    [InlineData("PASS", "<secret docker_pass>")]
    public void Woodpecker2Lists_StillSetTheirVariables(string name, string expected) => Assert.Equal(
        expected,
        StepWith("environment: [OPTIONS=a=b c], secrets: [user, {source: docker_pass, target: pass}]").Variable(name));

    [Fact]
    public void MisspeltFromSecret_DrawsAWarning() =>
        Assert.Contains("from_secret", StepWith("settings: {a: {from-secret: b}}").Warning().Hint);
}

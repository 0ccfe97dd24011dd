using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Substitution;

public sealed class SubstitutionTests
{
    [Theory]
    [InlineData("${V,} ${V,,} ${#V}", "ABC", "aBC abc 3")]
    [InlineData("${V^} ${V^^}", "abc", "Abc ABC")]
    [InlineData("${V:3} ${V:2:3} ${V:6:50} [${V:20}]", "abcdefgh", "defgh cde gh []")]
    [InlineData("${V: -2} ${V:1:x}", "abc", "abc abc")]
    [InlineData("${#V} ${V:2}", "éa", "3 a")]
    [InlineData("${V#*/} ${V##*/} ${V%.*} ${V%%.*}", "a/b/c.tar.gz", "b/c.tar.gz c.tar.gz a/b/c.tar a/b/c")]
    [InlineData("${V#[a-c]?} ${V%[!0-9]} ${V#[} ${V#x}", "b1c", "c b1 b1c b1c")]
    [InlineData("${V/a/x} ${V//a/x} ${V/#a/x} ${V/%a/x}", "a.a", "x.a x.x x.a a.x")]
    [InlineData("${V/a/} ${V//a/} ${V/#a/} ${V/%a/} ${V/*/x}", "a.a", ".a . a.a a.a a.a")]
    [InlineData(@"${V//\//-} ${V/b/c/d}", "a/b", "a-b a/c/d")]
    [InlineData("${V=a} ${V:=b} ${V:-c} ${V:?d} ${V:+e}", "", "a b c d e")]
    [InlineData("${V:+e} ${X:-on-${V}} ${V#${V}}.", "v", "v on-v .")]
    [InlineData(@"$${V} $$${V} $V a\\b c\/d e\.f", "v", @"${V} $v $V a\b c/d e\.f")]
    [InlineData("${V}", "${CI} $$", "${CI} $$")]
    [InlineData("${V}", "a \"b\"\nc", "\"a \\\"b\\\"\\nc\"")]
    public void Operator_AppliedAlikeToPastedAndFilledText(string written, string value, string expected)
    {
        var request = WoodpeckerFile($"steps:\n- name: s\n  image: x\n  commands: |-\n    < {written} >");

        Assert.Equal($"< {expected} >", Assert.Single(request.WithGlobal("V", value).Step().Run().Commands));
        Assert.Equal($"< {expected} >", Assert.Single(request.WithManual("V", value).Step().Run().Commands));
    }

    [Theory]
    [InlineData("${V-d}")]
    [InlineData("${a[0]}")]
    [InlineData("${{ x }}")]
    [InlineData("${}")]
    [InlineData("${V")]
    [InlineData("${V/a}")]
    [InlineData("${V#a${X}}")]
    [InlineData("${V:-a")]
    public void MalformedEvenInAComment_RefusedAtItsStart(string written)
    {
        var error = WoodpeckerFile($"{OneStep}# {written}\n").Error();

        Assert.Equal(".woodpecker.yaml:2:3", error.Span.ToString());
        Assert.Contains("$${", error.Hint);
    }

    [Fact]
    public void PastedValue_TypedLikeAnyOther()
    {
        var request = WoodpeckerFile("steps:\n- name: s\n  image: x\n  environment:\n    A: ${V}\n    B: ${UNSET}");

        Assert.Equal("1.2", request.WithGlobal("V", "1.20").Variable("A"));
        Assert.Null(request.Variable("B"));
    }

    [Fact]
    public void FilledValue_IsANumberOnlyIfNothingIsLost()
    {
        var request = WoodpeckerFile("""
            steps:
            - name: s
              image: x
              settings:
                all:
                  message: ${CI_COMMIT_MESSAGE}
                  number: ${CI_PIPELINE_NUMBER}
                  sha: ${CI_COMMIT_SHA:0:8}
                  tag: ${CI_COMMIT_TAG##v}
            """);

        Assert.Equal(
            """{"message":"null","number":1,"sha":"12345e67","tag":"1.20"}""",
            request.On(EventKind.Tag).Saying("null").Variable("PLUGIN_ALL"));
    }

    [Fact]
    public void EmptyValueAtTheEdge_LeavesNoSpace() => Assert.Equal(
        ["make"],
        WoodpeckerFile("steps:\n- name: s\n  image: x\n  commands: ${A} ${B} make ${C}").Step().Run().Commands);

    [Fact]
    public void ErrorAfterSubstitutedText_PointsIntoTheFileAsWritten()
    {
        var request = StepWith("""directory: "${LONG}$$${CI_REPO}", pull: "a${LONG}" """)
            .WithGlobal("LONG", "0123456789012");

        var error = request.Error();

        Assert.Equal("\"a${LONG}\"", error.SourceLine!.Substring(error.Span.Column - 1, error.Span.Length));
    }

    [Fact]
    public void EventTextAsAKey_IsNoWordOfTheSyntax()
    {
        var request = WoodpeckerFile("steps:\n- name: s\n  image: x\n  ${CI_COMMIT_MESSAGE}: true")
            .Saying("privileged");

        Assert.False(request.Trusted().Step().Run().Container.Privileged);
    }

    [Theory]
    [InlineData("echo ${CI_COMMIT_MESSAGE}", "\"$CI_COMMIT_MESSAGE\"")]
    [InlineData("echo ${CI_COMMIT_TAG:-latest}", "\"$${CI_COMMIT_TAG:-latest}\"")]
    [InlineData("echo ${CI_COMMIT_TAG=latest}", "\"$${CI_COMMIT_TAG:-latest}\"")]
    [InlineData("echo ${CI_COMMIT_TAG#v}", "\"$${CI_COMMIT_TAG#v}\"")]
    [InlineData("echo ${#CI_COMMIT_TAG}", "\"$${#CI_COMMIT_TAG}\"")]
    [InlineData("echo ${CI_COMMIT_TAG^^}", "\"$${CI_COMMIT_TAG^^}\", in a shell that has this form")]
    [InlineData("echo ${OWN}", "\"$${OWN}\"")]
    [InlineData("cd ${CI_WORKSPACE}", "\"$CI_WORKSPACE\"")]
    public void UnwiseSubstitutionInACommand_ShownTheSafeForm(string command, string safe) =>
        Assert.Contains(safe, StepWith($"environment: {{OWN: x}}, commands: ['{command}']").Warning().Hint);

    [Fact]
    public void HarmlessSubstitution_DrawsNoWarning() => Assert.Empty(
        StepWith("environment: {M: '${CI_COMMIT_MESSAGE}'}, commands: ['echo ${CI_COMMIT_SHA} $M']").Warnings());
}

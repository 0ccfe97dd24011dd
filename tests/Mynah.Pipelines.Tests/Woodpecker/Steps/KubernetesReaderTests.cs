using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Steps;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Steps;

public sealed class KubernetesReaderTests
{
    [Theory]
    [InlineData("resources: {limits: {memory: 1GB}}", "\"memory\" must be a quantity such as 500m, 2 or 1Gi")]
    [InlineData("nodeSelector: [ssd]", "\"nodeSelector\" must be a map, not a list")]
    [InlineData("tolerations: [{operator: Is}]", "\"operator\" must be one of Equal, Exists")]
    [InlineData("securityContext: {runAsUser: -1}", "\"runAsUser\" must be a whole number of 0 or more")]
    [InlineData("secrets: [{key: a}]", "the secret has no name")]
    [InlineData("secrets: [{name: a, target: {file: b}}]", "must be an absolute path")]
    public void BadValue_DrawsAWarning_AndIsKeptForKubernetesToRefuse(string options, string message)
    {
        var request = StepWith($"backend_options: {{kubernetes: {{{options}}}}}");

        Assert.Contains(message, request.Warning().Message);
        Assert.Equal(
            $"{request.Warning().Span}: {request.Warning().Message}",
            request.Step().Run().Container.Kubernetes!.Problem);
    }

    [Fact]
    public void UnknownKey_DrawsAWarning_AndTheRestStands()
    {
        var request = StepWith("backend_options: {kubernetes: {nodeSelecter: {}, serviceAccountName: a}}");

        Assert.Equal("did you mean \"nodeSelector\"?", request.Warning().Hint);
        Assert.True(request.Step().Run().Container.Kubernetes is { Problem: null, ServiceAccount: "a" });
    }

    [Fact]
    public void Setting_IsReadFromJsonOrYaml_AndAnyMistakeRefusesIt()
    {
        Assert.Equal("1", KubernetesReader.Parse("labels", """{"a":"1"}""").Value.Labels["a"]);
        Assert.Equal(
            [new Toleration("a", null, "true", null, 5)],
            KubernetesReader.Parse("tolerations", "- key: a\n  value: true\n  tolerationSeconds: 5").Value.Tolerations);
        Assert.Contains("must be a map", KubernetesReader.Parse("labels", "a=b").Problem?.Message);
        Assert.Contains("unknown key", KubernetesReader.Parse("affinity", "node: {}").Problem?.Message);
        Assert.NotNull(KubernetesReader.Parse("labels", "{").Problem);
    }
}

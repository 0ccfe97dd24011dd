using System.Text;
using Mynah.Kubernetes.Specs;
using Mynah.Runner.Backends;
using Mynah.Runner.Logs;
using Mynah.Runner.Registries;
using Mynah.Runner.Secrets;
using static Mynah.Kubernetes.Tests.Rigs.TestPods;

namespace Mynah.Kubernetes.Tests.Specs;

public sealed class SecretsTests
{
    [Fact]
    public void ScriptLongerThanAVariable_RunsWholeFromItsParts()
    {
        using var folder = new TemporaryFolder();
        var text = string.Concat(Enumerable.Repeat("é😀$", 20_000));
        var workflow = WorkflowOf($$"""
            steps:
              - image: a
                directory: {{folder.Path}}
                commands:
                  - printf %s '{{text}}x' >text
                  - env | grep -c ^MYNAH_[0-9] >count || echo "$KEY" >key
                  - "exit \07"
            """);
        var heard = new StepRecord();
        var start = new StepStart(new Dictionary<string, string> { ["KEY"] = "it's", ["a b"] = "" }, heard.OpenLog());

        var data = StepSecret.For(workflow, Slot.For(workflow, StepPermissions.None)[0], start, new EndMark());
        var variables = data.Select(entry => $"{entry.Key}={Encoding.UTF8.GetString(entry.Value)}");
        var result = Tool.Try("/", "env", [.. variables, "sh", "-c", StepSecret.RunScript]);

        Assert.Equal(7, result.ExitCode);
        Assert.Equal(text + "x", File.ReadAllText(folder["text"]));
        Assert.Equal("it's\n", File.ReadAllText(folder["key"]));
        Assert.Contains("\"a b\" is not set", heard.Log);
    }

    [Fact]
    public void VariablesPastTheLimitOfASecret_AreRefused()
    {
        var workflow = WorkflowOf("steps: [{image: a}]");
        var variables = Enumerable.Range(0, 10).ToDictionary(index => $"V{index}", _ => new string('x', 110_000));
        var start = new StepStart(variables, new StepRecord().OpenLog());

        var error = Assert.Throws<StepException>(
            () => StepSecret.For(workflow, Slot.For(workflow, StepPermissions.None)[0], start, mark: null));

        Assert.Contains("pass 1 MB", error.Message);
    }

    [Fact]
    public async Task PullSecret_HoldsTheLoginsOfTheWorkflowsOwnRegistries()
    {
        var slots = Slot.For(WorkflowOf("steps: [{image: a}, {image: 'r.test:5/b'}, {image: open.test/c}]"), default);
        static Task<RegistryCredential?> Find(string host, CancellationToken cancel) =>
            Task.FromResult(host == "open.test" ? null : new RegistryCredential("u", new Secret("p")));

        var data = await PullSecret.ForAsync(slots, Find, CancellationToken.None);

        Assert.Equal(
            """{"auths":{"https://index.docker.io/v1/":{"auth":"dTpw"},"r.test:5":{"auth":"dTpw"}}}""",
            Encoding.UTF8.GetString(data![".dockerconfigjson"]));
        Assert.Null(await PullSecret.ForAsync(slots[2..], Find, CancellationToken.None));
    }
}

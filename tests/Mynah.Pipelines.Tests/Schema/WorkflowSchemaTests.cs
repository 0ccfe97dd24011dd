using System.Text.Json;
using Json.Schema;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Schema;
using Mynah.Pipelines.Tests.Woodpecker;
using Mynah.Pipelines.Woodpecker;
using Mynah.Pipelines.Woodpecker.Steps;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Tests.Schema;

public sealed class WorkflowSchemaTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromText(WorkflowSchema.Json);

    public static TheoryData<string, string[]> KnownKeys => new()
    {
        { "", Keys.Workflow },
        { "step", Keys.Step },
        { "condition", Keys.Condition },
        { "includeExclude", Keys.Patterns },
        { "pathFilter", Keys.Path },
        { "dependency", Keys.Dependency },
        { "workspace", Keys.Workspace },
        { "concurrency", Keys.Concurrency },
        { "permissions", Keys.Permissions },
        { "cache", Keys.Cache },
        { "artifacts", Keys.Artifacts },
        { "approval", Keys.Approval },
        { "approvers", Keys.Approvers },
        { "ready", Keys.Ready },
        { "reports", Keys.Reports },
        { "idToken", Keys.IdToken },
        { "secret", Keys.Secret },
        { "vaultPlace", Keys.VaultPlace },
        { "variable", Keys.Variable },
    };

    [Theory]
    [MemberData(nameof(KnownKeys))]
    public void Keys_AreTheReadersAndEachIsDescribed(string definition, string[] known)
    {
        var root = JsonElement.Parse(WorkflowSchema.Json);
        var map = definition.Length == 0 ? root : root.GetProperty("definitions").GetProperty(definition);

        var keys = map.GetProperty("properties").EnumerateObject().ToList();

        Assert.Equal(known.Order(), keys.Select(key => key.Name).Order());
        Assert.All(keys, key => Assert.NotEmpty(key.Value.GetProperty("description").GetString()!));
    }

    [Theory]
    [InlineData(FullWorkflow.Text)]
    [InlineData("steps: [{image: x, settings: {a: {from_secret: {integration: 1, path: b, key: c, version: 2}}}}]")]
    [InlineData("steps: {a: {image: x, commands: make, pull: '${PULL}', ready: healthcheck, detach: yes}}")]
    [InlineData("steps: [{image: x, id_tokens: {A: {aud: a}, B: {aud: [a, b], expires_in: 1h}}}]")]
    [InlineData("steps: [{'<<': {image: x}, commands: [{'<<': [a]}, b]}]")]
    [InlineData("pipeline: {a: {image: x, environment: [A=b], when: {event: {exclude: tag}}}}")]
    public void GoodFile_Accepted(string yaml) => Assert.True(IsValid(yaml));

    [Theory]
    [InlineData("when: {event: push}")]
    [InlineData("steps: []")]
    [InlineData("steps: [{name: a}]")]
    [InlineData("steps: [{image: x, comands: [a]}]")]
    [InlineData("steps: [{image: x, commands: [true]}]")]
    [InlineData("steps: [{image: x, timeout: 30}]")]
    [InlineData("steps: [{image: x, when: {event: pusg}}]")]
    [InlineData("steps: [{image: x, ready: {port: 1, command: a}}]")]
    [InlineData("steps: [{image: x, settings: {a: [{from_secret: {path: b}}]}}]")]
    [InlineData("steps: [{image: x}]\ncache: [{key: a}]")]
    public void BadFile_Rejected(string yaml) => Assert.False(IsValid(yaml));

    [Fact]
    public void EveryExample_Accepted()
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(root.FullName, "Mynah.slnx")))
        {
            root = root.Parent!;
        }

        var examples = Path.Combine(root.FullName, "examples");
        var files = Directory.GetFiles(examples, "*.y*ml", SearchOption.AllDirectories)
            .Where(path => Path.GetRelativePath(examples, path).Split(Path.DirectorySeparatorChar).Any(IsWorkflowName))
            .ToList();

        Assert.NotEmpty(files);
        Assert.All(files, path => Assert.True(IsValid(File.ReadAllText(path)), path));

        static bool IsWorkflowName(string name) => name.Split('.') is ["", "mynah" or "crow" or "woodpecker", ..];
    }

    private static bool IsValid(string yaml)
    {
        var root = YamlParser.Parse(new TextFile("f", yaml), new DiagnosticBag());
        return Schema.Evaluate(JsonElement.Parse(ValueEncoder.ToJson(root!))).IsValid;
    }
}

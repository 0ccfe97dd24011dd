using System.Text;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;

namespace Mynah.Pipelines.Tests.Agola;

/// <summary>A project in memory, planned the way a command would plan it.</summary>
internal sealed class AgolaProject(params (string Path, string Text)[] files) : IProjectFiles
{
    public const string Runtime = "runtime: {containers: [{image: busybox}]}";
    public const string Sha = "0123456789abcdef0123456789abcdef01234567";

    public static Trigger At(string reference) => new()
    {
        Event = reference.Split('/')[1] switch
        {
            "tags" => EventKind.Tag,
            "pull" => EventKind.PullRequest,
            _ => EventKind.Push,
        },
        Repository = new("acme", "app") { CloneUrl = "https://git.example/acme/app.git" },
        Commit = new(Sha, reference) { Branch = "main" },
        PullRequest = reference.Split('/') is [_, "pull", var number, _] ? new(number, "fix", "main") : null,
    };

    public static PlanResult PlanYaml(string config, Trigger? trigger = null) =>
        new AgolaProject((".agola/config.yml", config)).Plan(trigger);

    /// <summary>One run of these tasks, each given as the fields of a flow map.</summary>
    public static string RunOf(params IEnumerable<string> tasks) =>
        $"runs:\n- name: ci\n  tasks:\n{string.Concat(tasks.Select(task => $"  - {{{task}}}\n"))}";

    public static string TaskWith(string fields) =>
        RunOf($"name: t, {(fields.Contains("runtime", StringComparison.Ordinal) ? fields : $"{Runtime}, {fields}")}");

    /// <summary>The workflows of a config that must draw no diagnostic at all.</summary>
    public static IReadOnlyList<Workflow> Workflows(string config, Trigger? trigger = null)
    {
        var result = PlanYaml(config, trigger);
        Assert.Empty(result.Diagnostics);
        return result.Plan!.Workflows;
    }

    public static Workflow ReadTask(string fields, Trigger? trigger = null) =>
        Assert.Single(Workflows(TaskWith(fields), trigger));

    public static Diagnostic Refusal(string config)
    {
        var result = PlanYaml(config);
        Assert.Null(result.Plan);
        return Assert.Single(result.Diagnostics, diagnostic => diagnostic.Severity == Severity.Error);
    }

    public PlanResult Plan(Trigger? trigger = null, params string[] paths) =>
        Planner.Plan(new(this, trigger ?? At("refs/heads/main")) { ConfigPaths = paths });

    public IReadOnlyList<string> List(string folder) =>
    [
        .. files
            .Where(file => file.Path[..Math.Max(file.Path.LastIndexOf('/'), 0)] == folder)
            .Select(file => Path.GetFileName(file.Path)),
    ];

    public bool Exists(string path) => files.Any(file => file.Path == path);

    public Parsed<byte[]> Read(string path, int maxBytes) => Exists(path)
        ? Encoding.UTF8.GetBytes(files.First(file => file.Path == path).Text)
        : new Problem($"{path} does not exist");
}

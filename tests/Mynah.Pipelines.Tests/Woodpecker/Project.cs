using System.Text;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;

namespace Mynah.Pipelines.Tests.Woodpecker;

/// <summary>Files in memory, and requests to plan them.</summary>
internal sealed class Project(params (string Path, string Text)[] files) : IProjectFiles
{
    public const string OneStep = "steps: [{name: s, image: alpine, commands: [make]}]\n";

    public static readonly Trigger Push = new()
    {
        Event = EventKind.Push,
        Repository = new("acme", "app") { DefaultBranch = "main", Url = "https://git.example:3000/acme/app" },
        Commit = new Commit("12345e67" + new string('a', 32), "refs/heads/main") { Branch = "main", Message = "fix" },
    };

    public static PlanRequest Of(params (string Path, string Text)[] files) => new(new Project(files), Push);

    public static PlanRequest WoodpeckerFile(string text) => Of((".woodpecker.yaml", text));

    public static PlanRequest CrowFile(string text) => Of((".crow.yaml", text));

    public static PlanRequest MynahFile(string text) => Of((".mynah.yaml", text));

    public static PlanRequest MynahStepWith(string keys) => MynahFile($"steps:\n- {{name: s, image: alpine, {keys}}}");

    /// <summary>One file for each name, with these keys and one step.</summary>
    public static PlanRequest Folder(string folder, params (string Name, string Keys)[] files) =>
        Of([.. files.Select(file => ($"{folder}/{file.Name}.yaml", $"{file.Keys}\n{OneStep}"))]);

    /// <summary>A Woodpecker workflow of one step that has an image and these keys, written in flow style.</summary>
    public static PlanRequest StepWith(string keys) => WoodpeckerFile($"steps:\n- {{name: s, image: alpine, {keys}}}");

    public IReadOnlyList<string> List(string folder) =>
    [
        .. files.Where(file => Path.GetDirectoryName(file.Path) == folder).Select(file => Path.GetFileName(file.Path)),
    ];

    public bool Exists(string path) => files.Any(file => file.Path == path);

    public Parsed<byte[]> Read(string path, int maxBytes)
    {
        if (!Exists(path))
        {
            return new Problem("there is no such file");
        }

        var bytes = Encoding.UTF8.GetBytes(files.First(file => file.Path == path).Text);
        return bytes.Length <= maxBytes ? bytes : new Problem($"the file is over the limit of {maxBytes} bytes");
    }
}

internal static class PlanRequests
{
    public static PlanRequest On(this PlanRequest request, EventKind kind) => request with
    {
        Trigger = request.Trigger with
        {
            Event = kind,
            PullRequest = kind.IsAboutPullRequest() ? new PullRequest("7", "topic", "main") : null,
            Commit = request.Trigger.Commit with
            {
                Ref = kind is EventKind.Tag or EventKind.Release ? "refs/tags/v1.20" : request.Trigger.Commit.Ref,
            },
        },
    };

    public static PlanRequest Saying(this PlanRequest request, string message) =>
        request with { Trigger = request.Trigger with { Commit = request.Trigger.Commit with { Message = message } } };

    public static PlanRequest Changing(this PlanRequest request, params string[] files) =>
        request with { Trigger = request.Trigger with { ChangedFiles = files } };

    public static PlanRequest WithGlobal(this PlanRequest request, string name, string value) =>
        request with { GlobalVariables = new Dictionary<string, string>(request.GlobalVariables) { [name] = value } };

    public static PlanRequest WithManual(this PlanRequest request, string name, string value) =>
        request with { ManualVariables = new Dictionary<string, string>(request.ManualVariables) { [name] = value } };

    public static PlanRequest Trusted(this PlanRequest request, Trust trust = Trust.All) =>
        request with { Policy = request.Policy with { Trust = trust } };

    public static PlanRequest Linted(this PlanRequest request) => request with { IsLint = true };

    public static IReadOnlyList<Workflow> Workflows(this PlanRequest request)
    {
        var result = Planner.Plan(request);
        Assert.True(result.Plan is not null, string.Join('\n', result.Diagnostics.Select(DiagnosticText.Format)));
        return result.Plan.Workflows;
    }

    public static Workflow Workflow(this PlanRequest request) => Assert.Single(request.Workflows());

    public static Step Step(this PlanRequest request, string name = "s") => request.Workflow().Step(name);

    public static Step Step(this Workflow workflow, string name) => workflow.Steps.Single(step => step.Name == name);

    public static RunContainer Run(this Step step) => Assert.IsType<RunContainer>(step.Action);

    /// <summary>A variable as the step's container gets it, with each gap shown in angle brackets.</summary>
    public static string? Variable(this PlanRequest request, string name, string step = "s")
    {
        var workflow = request.Workflow();
        var value = workflow.Step(step).Environment.GetValueOrDefault(name)
            ?? workflow.Environment.GetValueOrDefault(name);
        return value is null ? null : string.Concat(value.Parts.Select(Show));

        static string Show(ValuePart part) => part switch
        {
            TextPart text => text.Text,
            SecretPart secret => $"<secret {secret.Name}{(part.InJson ? " in JSON" : "")}>",
            OutputPart output => $"<output {output.Name}{(part.InJson ? " in JSON" : "")}>",
            _ => $"<{((FactPart)part).Fact}>",
        };
    }

    /// <summary>Each step that runs, with those it waits for: <c>clone a(clone) b(a)</c>.</summary>
    public static string Order(this Workflow workflow) => string.Join(' ', workflow.Steps
        .Where(step => step.Skip is null)
        .Select(step => step.After.Count == 0
            ? step.Name
            : $"{step.Name}({string.Join(',', step.After.Select(id => workflow.Steps[id].Name))})"));

    public static Diagnostic Error(this PlanRequest request)
    {
        var result = Planner.Plan(request);
        Assert.Null(result.Plan);
        return Assert.Single(result.Diagnostics, diagnostic => diagnostic.Severity == Severity.Error);
    }

    public static IReadOnlyList<Diagnostic> Warnings(this PlanRequest request)
    {
        request.Workflows();
        return Planner.Plan(request).Diagnostics;
    }

    public static Diagnostic Warning(this PlanRequest request) => Assert.Single(request.Warnings());
}

using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Tests.Agola.AgolaProject;

namespace Mynah.Pipelines.Tests.Agola;

public sealed class StepReaderTests
{
    [Theory]
    [InlineData("run: make")]
    [InlineData("run: {command: make}")]
    [InlineData("{type: run, Command: make}")]
    public void RunInAnyForm_HasTheDefaults(string written)
    {
        var step = ReadStep(written);

        var run = Assert.IsType<RunInMain>(step.Action);
        Assert.Equal(("make", "make\n", true, null), (step.Name, run.Script, run.Terminal, run.Directory));
        Assert.Equal(["/bin/sh", "-e"], run.Shell);
    }

    [Fact]
    public void Shell_IsTheStepsElseTheTasks()
    {
        const string Steps = "[run: a, run: {command: b, shell: python3, tty: no, working_dir: ~/x}]";
        var task = ReadTask($"shell: bash  -eu, steps: {Steps}");
        var runs = task.Steps.Select(step => step.Action).OfType<RunInMain>().ToList();

        Assert.Equal(["bash", "-eu"], runs[0].Shell);
        Assert.Equal(["python3"], runs[1].Shell);
        Assert.Equal((false, "~/x"), (runs[1].Terminal, runs[1].Directory));
    }

    [Fact]
    public void Names_ComeFromCommandsAndAreMadeUnique()
    {
        var task = ReadTask($$"""
            steps: [run: setup, run: "a\n", run: a (2), run: a, run: true, run: x{{new string('é', 60)}},
                  clone, restore_workspace, {type: clone, name: sources}]
            """);

        Assert.Equal(
            [
                "setup", "setup (2)", "a", "a (2)", "a (3)", "true", $"x{new string('é', 49)}", "clone",
                "restore workspace", "sources",
            ],
            task.Steps.Select(step => step.Name));
    }

    [Fact]
    public void Environment_IsTaskThenBuiltInsThenStep()
    {
        var task = ReadTask("""
            runtime: {containers: [{image: busybox, environment: {A: main, ONLY: main, AGOLA_GIT_TAG: main}}]},
                  environment: {A: task, B: task, CI: task, N: 1.10, T: yes, RAW: '$A {{ os }}',
                    V: {from_variable: v_1}},
                  steps: [run: {command: x, environment: {B: step, AGOLA_GIT_REF: step}}, restore_cache: {keys: [k]}]
            """);
        string? Seen(int step, string name) => task.Steps[step].Environment.GetValueOrDefault(name)?.Text;

        Assert.Equal(
            ["task", "step", "true", "step", null, "1.10", "yes", "$A {{ os }}"],
            "A B CI AGOLA_GIT_REF ONLY N T RAW".Split(' ').Select(name => Seen(1, name)));
        Assert.Equal([new VariablePart("v_1")], task.Steps[1].Environment["V"].Parts);
        Assert.Equal(
            ["main", "task", "true", "main"],
            "A B CI AGOLA_GIT_TAG".Split(' ').Select(name => Seen(2, name)));
    }

    [Theory]
    [InlineData("clone")]
    [InlineData("clone: ")]
    [InlineData("{type: clone}")]
    public void CloneInAnyForm_TakesAllHistory(string written)
    {
        var step = ReadStep(written);

        Assert.Equal(new Clone { Tags = true, NeedsEmptyDirectory = true }, step.Action);
        Assert.Equal(StepRole.Transfer, step.Role);
    }

    [Fact]
    public void CloneOptions_Kept() => Assert.Equal(
        new Clone { Depth = 2, Submodules = true, NeedsEmptyDirectory = true },
        ReadStep("clone: {depth: 2, recurse_submodules: true}").Action);

    [Theory]
    [InlineData("/bin/", "bin")]
    [InlineData(".", "")]
    [InlineData("''", "")]
    [InlineData("./a//b/../c", "a/c")]
    public void SavedFiles_HaveANormalisedPlace(string written, string place)
    {
        var content = $"{{source_dir: ~/out, dest_dir: {written}, paths: [a]}}";
        var step = ReadStep($"save_to_workspace: {{contents: [{content}]}}");

        var files = Assert.Single(Assert.IsType<SaveArtifacts>(step.Action).Contents);
        Assert.Equal(("~/out", "a", place), (files.Directory, Assert.Single(files.Patterns), files.StoredUnder));
    }

    [Theory]
    [InlineData("{key: k, contents: [{source_dir: /go, key: other}]}")]
    [InlineData("{contents: [{source_dir: /go, key: k, paths: []}]}")]
    public void SaveCache_TakesItsKeyAndEveryFile(string fields)
    {
        var save = Assert.IsType<SaveCache>(ReadStep($"save_cache: {fields}").Action);

        Assert.Equal(("k", "**"), (save.Key, Assert.Single(Assert.Single(save.Contents).Patterns)));
    }

    [Fact]
    public void Restores_LookUpByPrefixAndNeverOverwrite()
    {
        var step = ReadStep("restore_cache: {keys: ['a-{{ os }}', a-], dest_dir: /go}");

        var restore = Assert.IsType<RestoreCache>(step.Action);
        Assert.Equal([new CacheLookup("a-{{ os }}", true), new CacheLookup("a-", true)], restore.Keys);
        Assert.Equal((new FileTarget("/go"), false), (Assert.Single(restore.Targets), restore.Overwrite));
        Assert.Equal(new RestoreArtifacts("."), ReadStep("restore_workspace: ").Action);
    }

    [Theory]
    [InlineData("teleport: {}", "unknown step type \"teleport\"")]
    [InlineData("{type: Run, command: x}", "unknown step type \"Run\"")]
    [InlineData("{type: [run]}", "must be a step type")]
    [InlineData("{Type: run, command: x}", "has one key")]
    [InlineData("{run: x, name: y}", "\"name\" stands beside \"run\"")]
    [InlineData("{}", "needs a type")]
    [InlineData("run: ''", "no command")]
    [InlineData("run: \"a\\nb\"", "needs a step name")]
    [InlineData("run: {command: x, environment: {A: [1]}}", "text or {from_variable")]
    [InlineData("run: {command: x, environment: {A: {from_variable: }}}", "name of a variable")]
    [InlineData("run: {command: x, environment: {A=B: c}}", "can't be the name")]
    [InlineData("clone: {depth: 0}", "1 or more")]
    [InlineData("save_cache: {contents: [{source_dir: a}]}", "no key")]
    [InlineData("save_cache: {key: k, contents: [{dest_dir: a/../..}]}", "leads out")]
    [InlineData("restore_cache: {keys: []}", "no keys")]
    public void BadStep_Refused(string step, string reason) =>
        Assert.Contains(reason, Refusal(TaskWith($"steps: [{step}]")).Message);

    [Theory]
    [InlineData("run: {command: x, when: {tag: v1}}", "no effect")]
    [InlineData("run: {command: x, environment: {A: {From_Variable: a}}}", "\"A\" is empty")]
    [InlineData("restore_cache: {keys: ['{{ nope }}']}", "unknown function \"nope\"")]
    [InlineData("save_to_workspace: {contents: [{source_dir: .}]}", "nothing is saved")]
    [InlineData("save_to_workspace: {contents: [{paths: [./a]}]}", "matches nothing")]
    [InlineData("save_to_workspace: {contents: [{paths: ['[a']}]}", "bad pattern")]
    public void DoubtfulStep_DrawsAWarningAndStaysInThePlan(string step, string warning)
    {
        var result = PlanYaml(TaskWith($"steps: [{step}]"));

        Assert.Contains(warning, Assert.Single(result.Diagnostics).Message);
        Assert.Null(result.Plan!.Workflows[0].Steps[1].Skip);
    }

    private static Step ReadStep(string step) => ReadTask($"steps: [{step}]").Steps[1];
}

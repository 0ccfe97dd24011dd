namespace Mynah.Cli.Tests.Commands;

public sealed class PlanTests : Scenario
{
    private void WriteWorkflows()
    {
        App.Write(".mynah/build.yaml", """
            steps:
              - {name: last, image: go, depends_on: [first, left, right], commands: [x]}
              - {name: first, image: go, commands: [x], environment: {A: {from_secret: absent}}}
              - {name: docs, image: go, commands: [x], when: {branch: docs}}
              - {name: left, image: go, depends_on: [first], commands: [x], retries: 2}
              - {name: right, image: go, depends_on: [first], commands: [x], failure: ignore}
            """);
        App.WriteScript(".mynah/apply.yaml", "x", "depends_on: [build]\napproval: {required: true}");
        App.WriteScript(".mynah/release.yaml", "x", "when: {event: tag}");
    }

    [Fact]
    public async Task Graph_DrawnInLayersWithTheReasonsForWhatIsSkipped()
    {
        WriteWorkflows();

        var plan = (await App.RunAsync("plan")).Exits(0);

        Assert.Equal(
            """
            Workflows
             1 ─ build
             2 ─ apply    after build; needs approval
             -   release  skipped: event "push" does not match "tag" (.mynah/release.yaml:1)

            Steps of build
             1 ─ clone  (built in)
             2 ─ first  go          after clone
             3 ┬ left   go          after first; up to 3 attempts
               └ right  go          after first; may fail
             4 ─ last   go          after left, right
             -   docs   go          skipped: branch "main" does not match "docs" (.mynah/build.yaml:4)

            Steps of apply
             1 ─ clone  (built in)
             2 ─ s      sh          after clone

            2 of 3 workflows would run, with 7 steps

            """,
            plan.Output);
    }

    [Fact]
    public async Task Json_ListsTheStepsOfSkippedWorkflowsToo()
    {
        WriteWorkflows();

        var workflows = JsonNode.Parse((await App.RunAsync("plan", "--json")).Exits(0).Output)!["workflows"]!.AsArray();

        Assert.Equal(
            ["apply true", "build true", "release false"],
            workflows.Select(workflow => $"{workflow!["name"]} {workflow["runs"]}"));
        Assert.Contains(".mynah/release.yaml:1", (string)workflows[2]!["reason"]!);
        var step = workflows[2]!["steps"]!.AsArray()[^1]!;
        Assert.Equal("s sh false", $"{step["name"]} {step["image"]} {step["runs"]}");
    }

    [Fact]
    public async Task AgolaRunsAndConditions_Shown()
    {
        App.Write(".agola/config.jsonnet", """
            local task(name) = { name: name, runtime: { containers: [{ image: 'sh' }] }, steps: [{ run: 'x' }] };
            { runs: [
              { name: 'a', tasks: [
                task('test'),
                task('tell') + { depends: [{ task: 'test', conditions: ['on_failure'] }] },
              ] },
              { name: 'b', tasks: [task('next')] },
            ] }
            """);

        var plan = (await App.RunAsync("plan")).Exits(0);

        Assert.Contains(" 2 ─ a/tell  after a/test (if failed)\n 3 ─ b/next  after every earlier run\n", plan.Output);
    }

    [Fact]
    public async Task OptionForAnotherEvent_WarnedOf()
    {
        App.WriteScript(".mynah.yaml", "true");

        var plan = (await App.RunAsync("plan", "--label", "urgent")).Exits(0);

        Assert.Contains("--label is for pull requests, and has no effect on a push event", plan.Errors);
    }
}

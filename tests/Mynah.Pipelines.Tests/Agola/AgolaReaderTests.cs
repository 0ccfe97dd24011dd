using CsCheck;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Tests.Patterns;
using static Mynah.Pipelines.Tests.Agola.AgolaProject;

namespace Mynah.Pipelines.Tests.Agola;

public sealed class AgolaReaderTests
{
    [Fact]
    public void SeveralRuns_BecomeStagesInFileOrder()
    {
        var workflows = Workflows($$"""
            version: v0
            runs:
            - {name: test, tasks: [{name: a, {{Runtime}}}, {name: b, {{Runtime}}}]}
            - {name: empty}
            - {name: 2024, tasks: [{name: a, {{Runtime}}}]}
            """);

        Assert.Equal([("test/a", 0), ("test/b", 0), ("2024/a", 2)], workflows.Select(task => (task.Name, task.Stage)));
        Assert.All(workflows, task => Assert.Null(task.Workspace));
        Assert.Equal(5, workflows[2].Source.Line);
    }

    [Fact]
    public void KeysInAnyCaseAnchorsAndOldBooleans_Read()
    {
        var workflows = Workflows("""
            RUNS:
            - Name: ci
              Tasks:
              - &first {NAME: a, Runtime: {Containers: [{Image: busybox}]}, Approval: yes, ignore_failure: on}
              - {<<: *first, NAME: b, Approval: no}
            """);

        Assert.Equal(
            [("ci/a", true, true), ("ci/b", false, true)],
            workflows.Select(task => (task.Name, task.Approval is not null, task.IgnoreFailure)));
    }

    [Fact]
    public void Timeout_ComesFromTheNearestLevelThatSetsOne()
    {
        var workflows = Workflows($$"""
            task_timeout_interval: 1h
            runs:
            - {name: a, tasks: [{name: t, {{Runtime}}}]}
            - name: b
              task_timeout_interval: 90s
              tasks:
              - {name: inherits, {{Runtime}}}
              - {name: number, task_timeout_interval: 2000000000, {{Runtime}}}
              - {name: none, task_timeout_interval: 0, {{Runtime}}}
            """);

        Assert.Equal([3600, 90, 2, null], workflows.Select(task => task.Timeout?.TotalSeconds));
    }

    [Fact]
    public void Registries_ReplacedHostByHost()
    {
        var task = Assert.Single(Workflows($$$"""
            docker_registries_auth:
              https://index.docker.io/v1/: {username: top, password: secret}
              quay.io: {username: top, password: {from_variable: quay}}
            runs:
            - name: ci
              docker_registries_auth: {reg.example: {type: encodeauth, auth: cnVu}}
              tasks:
              - name: t
                {{{Runtime}}}
                docker_registries_auth: {docker.io: {type: encodedauth, auth: dGFzaw==}}
            """));

        Assert.Equal(
            [("docker.io", null, "dGFzaw=="), ("quay.io", "top", null), ("reg.example", null, "cnVu")],
            task.Registries.Select(login => (login.Host, login.Username?.Text, login.Encoded?.Text)));
        Assert.Equal([new VariablePart("quay")], task.Registries[1].Password!.Parts);
    }

    [Theory]
    [InlineData("", "no runs")]
    [InlineData("runs: []", "no runs")]
    [InlineData("[]", "must be a map")]
    [InlineData("runs: [null]", "a run must be a map")]
    [InlineData("runs: [{name: ''}]", "the run has no name")]
    [InlineData("runs: [{name: a}, {name: a}]", "two runs are named \"a\"")]
    [InlineData("runs: [{name: a, tasks: {}}]", "must be a list")]
    [InlineData("runs: [{name: a, when: {tag: v1}, tasks: [{name: t}]}]", "the task has no runtime")]
    [InlineData("{runs: [{name: a}], docker_registries_auth: {quay.io: }}", "\"quay.io\" must be a map")]
    [InlineData("{runs: [{name: a}], task_timeout_interval: '90'}", "not a duration")]
    [InlineData("{runs: [{name: a}], task_timeout_interval: -1s}", "negative")]
    [InlineData("{runs: [{name: a}], task_timeout_interval: 1e30}", "limit")]
    public void BrokenConfig_Refused(string config, string reason) => Assert.Contains(reason, Refusal(config).Message);

    [Fact]
    public void Name_LimitedInBytes()
    {
        Assert.Single(Workflows(RunOf($"name: {new string('é', 50)}, {Runtime}")));
        Assert.Contains("100 bytes", Refusal(RunOf($"name: {new string('é', 51)}, {Runtime}")).Message);
    }

    [Fact]
    public void TwoTasksOfOneName_RefusedAtTheSecond()
    {
        var error = Refusal(RunOf($"name: a, {Runtime}", $"name: a, {Runtime}"));

        Assert.Equal((".agola/config.yml:5:12", "the first is on line 4"), (error.Span.ToString(), error.Hint));
    }

    [Theory]
    [InlineData("version: v1", "the version is \"v1\"")]
    [InlineData("version: [0]", "the version is a list")]
    [InlineData("task_timeout: 1h", "unknown key \"task_timeout\"")]
    [InlineData("Runs: []", "repeats \"runs\"")]
    [InlineData("task_timeout_interval: 600", "nanoseconds")]
    [InlineData("docker_registries_auth: {a.io: {type: ecr}}", "its type is \"ecr\"")]
    [InlineData("docker_registries_auth: {a.io: {auth: eDp5}}", "\"auth\" is ignored")]
    public void WhatAgolaPassesOver_DrawsAWarning(string line, string warning)
    {
        var result = PlanYaml($"{line}\nruns: [{{name: ci}}]");

        Assert.NotNull(result.Plan);
        Assert.Contains(warning, Assert.Single(result.Diagnostics).Message);
    }

    [Fact]
    public void ConfigThatMultiplies_RefusedWithTheLimit()
    {
        string[] configs =
        [
            TaskWith($"environment: {{{Many(2000, i => $"V{i}: x")}}}, steps: [{Many(900, _ => "run: x")}]"),
            TaskWith($"steps: [{Many(Limits.MaxStepsInWorkflow, _ => "clone")}]"),
            TaskWith($"when: {{tag: [{Many(200, i => $"/v{i}/")}]}}"),
            TaskWith($"docker_registries_auth: {{{Many(200, i => $"h{i}: {{}}")}}}"),
            RunOf(Enumerable.Range(0, Limits.MaxWorkflows + 1).Select(i => $"name: t{i}, {Runtime}")),
        ];

        Assert.All(configs, config => Assert.Contains("limit", Refusal(config).Message));

        static string Many(int count, Func<int, string> item) =>
            string.Join(", ", Enumerable.Range(0, count).Select(item));
    }

    [Fact]
    public void AnyValueInAnyField_GivesAPlanOrAnError()
    {
        const string Config = """
            {version: v0, task_timeout_interval: 1h, docker_registries_auth: {a.io: {type: basic, username: u}},
             runs: [{name: ci, when: {ref: {include: [/a/], exclude: b}}, tasks: [
              {name: a, user: u, shell: sh, working_dir: w, approval: true, environment: {A: {from_variable: v}},
               runtime: {type: pod, arch: arm, containers: [
                {image: i, entrypoint: e, volumes: [{path: /v, tmpfs: {size: 1Mi}}]}, {image: j}]},
               steps: [{clone: {depth: 1}}, {run: x}, {type: run, name: n, command: c, tty: false},
                {save_cache: {key: k, contents: [{source_dir: s, dest_dir: d, paths: [p]}]}},
                {restore_cache: {keys: [k], dest_dir: d}}]},
              {name: b, runtime: {containers: [{image: i}]}, depends: [{task: a, conditions: [on_failure]}]}]}]}
            """;
        string[] values = ["null", "''", "[]", "{}", "[[]]", "[null]", "{a: b}", "-1", "1.5", "true", "x", "'~x'"];
        var starts = Enumerable.Range(2, Config.Length - 2)
            .Where(at => Config[at - 1] == '[' || Config[(at - 2)..at] == ": ")
            .Where(at => Config[at] != '\n')
            .ToArray();

        Gen.Select(Gen.Int[0, starts.Length - 1], Gen.Int[0, values.Length - 1]).ForAll(pick =>
        {
            var start = starts[pick.Item1];
            var result = PlanYaml(Config[..start] + values[pick.Item2] + Config[EndOfValue(Config, start)..]);

            Assert.Equal(result.Plan is null, result.Diagnostics.Any(found => found.Severity == Severity.Error));
            Assert.All(result.Plan?.Workflows ?? [], task => Assert.IsType<StartMain>(task.Steps[0].Action));
        });
    }

    private static int EndOfValue(string text, int at)
    {
        for (var depth = 0; depth > 0 || text[at] is not (',' or ']' or '}'); at++)
        {
            depth += text[at] is '[' or '{' ? 1 : text[at] is ']' or '}' ? -1 : 0;
        }

        return at;
    }
}

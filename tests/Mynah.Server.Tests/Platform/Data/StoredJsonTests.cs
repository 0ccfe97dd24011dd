using System.Collections;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Git;
using Mynah.Server.Platform.Data;

namespace Mynah.Server.Tests.Platform.Data;

public sealed class StoredJsonTests
{
    private const string Workflow = """
        matrix: {GO: ["1.24", "1.25"], OS: [linux]}
        labels: {zone: [a, b]}
        concurrency: 2
        approval: {required: true, approvers: [ada], timeout: 1h}
        cache: [{key: k, restore_keys: [k], paths: [vendor, ~/.cache]}]
        artifacts: [dist]
        services: [{name: db, image: postgres, ports: [5432]}]
        steps:
          - name: test
            image: golang:${GO}
            commands: [go test]
            environment: {A: {from_secret: a}, B: {from_output: b}}
            volumes: [/host:/guest:ro]
            timeout: 90s
            when: {status: [success, failure]}
          - {name: ship, image: plugin, settings: {list: [{token: {from_secret: a}}]}, when: {event: tag}}
        """;

    private const string Agola = """
        runs:
          - name: ci
            docker_registries_auth: {example.com: {username: u, password: {from_variable: p}}}
            tasks:
              - name: a
                runtime:
                  arch: amd64
                  containers: [{image: go, volumes: [{path: /t, tmpfs: {size: 1Mi}}]}, {image: db}]
                steps: [clone: , run: make, save_to_workspace: {contents: [{source_dir: ., paths: ['**']}]}]
              - {name: b, depends: [a], runtime: {containers: [{image: go}]}, steps: [restore_workspace: {dest_dir: .}]}
        """;

    [Theory]
    [InlineData(".woodpecker.yaml", Workflow)]
    [InlineData(".agola/config.yml", Agola)]
    public async Task PlanAndTrigger_ComeBackAsTheyWere(string name, string config)
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        app.Push((name, config));
        var trigger = new Trigger
        {
            Event = EventKind.PullRequest,
            Repository = new Repository("acme", "app"),
            Commit = new Commit(app.Git("rev-parse", "HEAD"), "refs/pull/1/head") { Time = DateTimeOffset.UnixEpoch },
            ChangedFiles = [name],
        };
        using var files = new CommitFiles(server.Service<GitStore>(), await app.IdAsync(), trigger.Commit.Sha);

        var result = Planner.Plan(new PlanRequest(files, trigger) { Policy = new Policy { Trust = Trust.All } });

        Assert.True(result.Plan is not null, string.Join('\n', result.Diagnostics));
        Assert.Equal(Flatten(result.Plan), Flatten(StoredJson.Read<Plan>(StoredJson.Write(result.Plan))));
        Assert.Equal(Flatten(trigger), Flatten(StoredJson.Read<Trigger>(StoredJson.Write(trigger))));
    }

    /// <summary>Every value within an object, with its path. Records compare their lists by reference.</summary>
    private static IEnumerable<string> Flatten(object? value, string path = "") => value switch
    {
        null or string or bool or IFormattable => [$"{path} = {value ?? "null"}"],
        IEnumerable items => items.Cast<object>().SelectMany((item, index) => Flatten(item, $"{path}[{index}]")),
        _ => value.GetType()
            .GetProperties(System.Reflection.BindingFlags.Public | System.Reflection.BindingFlags.Instance)
            .SelectMany(member => Flatten(member.GetValue(value), $"{path}/{value.GetType().Name}.{member.Name}")),
    };
}

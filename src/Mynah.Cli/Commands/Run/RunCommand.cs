using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Cli.Planning;
using Mynah.Cli.Projects;
using Mynah.Cli.Reporting;
using Mynah.Cli.Settings;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Quantities;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Git;
using Mynah.Runner.Registries;
using Mynah.Runner.Secrets;
using Mynah.Runner.Workflows;
using Mynah.Storage;
using DirectRunRequest = Mynah.Protocol.Api.DirectRunRequest;

namespace Mynah.Cli.Commands;

internal sealed class RunCommand : Command
{
    private readonly PipelineOptions _pipeline;
    private readonly SelectionOptions _selection;
    private readonly ClusterSettings _cluster;
    private readonly Option<bool> _json = Commands.Options.Flag("--json", "Print one JSON object a line");
    private readonly Option<bool> _debug = Commands.Options.Flag("--debug", "Open a shell where a step failed");

    private readonly Option<bool> _remote =
        Commands.Options.Flag("--remote", "Run it on a server, with your files as they are now");

    private readonly Option<string> _artifacts =
        Commands.Options.Text("--artifacts", "DIR", "Write the artifacts into this folder");

    private readonly Setting<int> _parallel = new("parallel", Values.Count);
    private readonly Setting<TimeSpan> _cacheAge = new("cache-max-age", Duration.Parse);
    private readonly Setting<long> _cacheSize = new("cache-max-size", ByteSize.Parse);

    public RunCommand()
        : base("run", "Run the pipeline on this machine, or with --remote on a server")
    {
        _pipeline = new PipelineOptions(this);
        _selection = new SelectionOptions(this);
        _parallel.AddTo(this, "N", $"Maximum parallel workflows. Default: {DefaultParallel}");
        Array.ForEach<Option>([_json, _artifacts, _debug], Options.Add);
        _cacheAge.AddTo(this, "TIME", "How long a cache is kept. Default: 168h");
        _cacheSize.AddTo(this, "SIZE", "Maximum total size of all caches. Default: 10Gi");
        Array.ForEach<Option>([_remote, ConnectionOptions.Server, ConnectionOptions.Token], Options.Add);
        _cluster = new ClusterSettings(this);
        SetAction((given, cancel) =>
            given.GetValue(_remote) ? RunRemotelyAsync(given, cancel) : RunAsync(given, cancel));
    }

    // Each workflow needs a network, and Docker has address ranges for about thirty networks.
    private static int DefaultParallel => Math.Clamp(Environment.ProcessorCount, 8, 16);

    private static (string Option, string Why)[] LocalOnly =>
    [
        ("--trusted", "a direct run is never trusted"),
        ("--plugins-privileged", "the server decides what a direct run may do"),
        ("--plugins-privileged-match-type", "the server decides what a direct run may do"),
        ("--max-matrix", "the server decides what a direct run may do"),
        ("--backend", "a direct run goes to the server's agents, which have their own"),
        ("--parallel", "a direct run goes to the server's agents, which have their own capacity"),
        ("--debug", "a direct run has no shell; leave out --remote to debug the step on this machine"),
        ("--cache-max-age", "the server keeps the caches of direct runs"),
        ("--cache-max-size", "the server keeps the caches of direct runs"),
    ];

    private async Task<int> RunAsync(ParseResult given, CancellationToken cancel)
    {
        Refuse(given, [("--server", "it needs --remote"), ("--token", "it needs --remote")]);
        var cluster = _cluster.Read(given, _pipeline.Backend(given)?.Name, startTimeout: TimeSpan.FromSeconds(30));
        Refuse(given, cluster is null ? [] : [("--debug", "a pod cannot start a step's container again")]);
        var clock = TimeProvider.System;
        var secrets = _pipeline.Secrets(given);
        var rules = new RunRules(
            _parallel.Or(given, DefaultParallel),
            _pipeline.ApprovesAll(given),
            given.GetValue(_debug));
        var retention = RetentionOf(given);

        using var state = new LocalState(clock);
        await using var backends = new BackendChoice(_pipeline.Backend(given), cluster, state.Scratch, cancel);
        var project = await Project.FindOneAsync(_pipeline.Paths(given), cancel);
        var request = await _pipeline.RequestAsync(given, project, cancel);
        if (!project.HasConfig)
        {
            // Fail before the snapshot, so a command typed in the wrong folder does not copy a whole home folder.
            LocalPlanner.Make(project, request);
        }

        var snapshot = await new Snapshot(state.Scratch, cancel) { Warn = Messages.Warning }
            .TakeAsync(project.Root, project.Tree);
        var plan = MakePlan(given, project, secrets, request with
        {
            Trigger = request.Trigger with { Commit = request.Trigger.Commit with { Sha = snapshot.Commit } },
            Platform = (await backends.PlatformAsync()).ToString(),
        });

        var backend = await backends.ChooseAsync(UnreachableWorkflows.MarkSkipped(plan), project);
        var export = given.GetValue(_artifacts) is { } folder ? new ArtifactExport(folder) : null;
        var runner = new WorkflowRunner(new RunnerContext(backend, state.Scratch, clock));
        var shared = new PipelineResources(
            snapshot with { Origin = request.Trigger.Repository.CloneUrl },
            state.CachesOf(project, request.Trigger.Repository, retention),
            state.Artifacts)
        {
            Secrets = secrets,
            Credentials = DockerLogins.OfCurrentUser().FindAsync,
            MayRunPrivileged = _pipeline.IsTrusted(given),
        };

        using var stdout = new StdoutWriter(state.Scratch.Path, bytes => Messages.Result(bytes.Span), cancel);
        int exitCode;
        var asJson = given.GetValue(_json);
        using (var report = new Report(plan, board => RunViews.For(board, asJson), stdout, state.Scratch.Path, clock))
        {
            exitCode = await new LocalPipeline(plan, runner, shared, rules, report).RunAsync(cancel);
        }

        stdout.Close();
        if (export is not null)
        {
            await export.WriteAsync(plan, state.Artifacts, cancel);
        }

        return exitCode;
    }

    private async Task<int> RunRemotelyAsync(ParseResult given, CancellationToken cancel)
    {
        Refuse(given, LocalOnly);
        var (secrets, variables) = _pipeline.Reveal(given);
        var server = await ConnectionOptions.ReadAsync(given, cancel);
        var project = await Project.FindOneAsync(_pipeline.Paths(given), cancel);
        var local = await _pipeline.RequestAsync(given, project, cancel);
        var export = given.GetValue(_artifacts) is { } folder ? new ArtifactExport(folder) : null;
        if (IsGiven(given, "--repo"))
        {
            Messages.Warning("--repo: a direct run cannot impersonate another repository, so only the NAME is used");
        }

        var selection = _selection.Read(given);
        var asked = new DirectRunRequest
        {
            ConfigPaths = project.ConfigPaths,
            Workflows = selection.Workflows,
            Steps = selection.Steps,
            WithDependencies = selection.WithDependencies,
            PluginSettings = local.Policy.PluginSettings == SettingsFormat.Json ? "json" : "commas",
            Environment = local.GlobalVariables,
            Secrets = secrets,
            Variables = variables,
        };

        using var state = new LocalState(TimeProvider.System);
        using var api = server.Open();
        var snapshot = new Snapshot(state.Scratch, cancel) { Warn = Messages.Warning, LeavesSubmodules = true };
        var run = await new DirectRun(server, api, project, local.Trigger).StartAsync(snapshot, asked, cancel);
        var exitCode = await new RemotePipeline(api, run, given.GetValue(_json), _pipeline.ApprovesAll(given))
            .FollowAsync(state.Scratch.Path, cancel);
        if (export is not null && run.Pipeline is not null && !cancel.IsCancellationRequested)
        {
            var download = new ArtifactDownload(api, run.Pipeline, cancel);
            await download.UnpackAsync(await download.ListAsync(), export, state.Artifacts);
        }

        return exitCode;
    }

    private Plan MakePlan(ParseResult given, Project project, SecretSet secrets, PlanRequest request)
    {
        // Secrets are checked after the selection, because only the selected steps need their secrets.
        var plan = _selection.Apply(given, project, LocalPlanner.Make(project, request));
        MissingSecrets.Refuse(plan, secrets, project);
        return plan;
    }

    private void Refuse(ParseResult given, (string Option, string Why)[] options)
    {
        if (Array.Find(options, entry => IsGiven(given, entry.Option)) is ({ } name, var why))
        {
            throw new InputException($"{name} cannot be used here: {why}");
        }
    }

    private bool IsGiven(ParseResult given, string name) =>
        given.GetResult(Options.First(option => option.Name == name)) is { Implicit: false };

    private Retention RetentionOf(ParseResult given) => new(
        _cacheAge.Or(given, TimeSpan.FromDays(7)),
        _cacheSize.Or(given, 10L << 30));
}

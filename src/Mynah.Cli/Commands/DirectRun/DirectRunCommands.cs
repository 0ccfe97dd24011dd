using System.CommandLine;
using System.Text.RegularExpressions;
using Mynah.Cli.Client;
using Mynah.Cli.Projects;
using Mynah.Cli.Terminals;
using Mynah.Cli.Triggers;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Api;
using Mynah.Runner.Git;

namespace Mynah.Cli.Commands;

internal static class DirectRunCommands
{
    private static readonly string[] PullRequestRefs = [@"refs/pull/(\d+)/head", @"refs/merge-requests/(\d+)/head"];

    private static readonly Option<bool> Untracked = Options.Flag("--untracked", "Send untracked files. Default: true");
    private static readonly Option<bool> Ignored = Options.Flag("--ignored", "Send the files that git ignores");
    private static readonly Option<string[]> Variables = Options.List("--var", "K=V", "A variable");

    private static readonly Option<string[]> Files =
        Options.List("--var-file", "FILE", "Variables, as a YAML or JSON map");

    private static readonly Option<string> Limit =
        Options.Text("--limit", "N", "Maximum number of results; 0 for all. Default: 25");

    private static readonly Option<string[]> Expressions = Options.List(
        "--pull-request-ref-regexes",
        "REGEX",
        "Which refs are pull requests; the first group is the number. Default: GitHub's and GitLab's");

    public static Option<string> Branch { get; } = Options.Text("--branch", "NAME", "The branch");

    public static Option<string> Tag { get; } = Options.Text("--tag", "NAME", "The tag");

    public static Option<string> Ref { get; } = Options.Text("--ref", "REF", "The full ref");

    public static Layout<DirectRunListing> Layout { get; } = new()
    {
        { "Repository", run => run.FullName },
        { "Number", run => run.Pipeline.Number },
        { "Status", run => run.Pipeline.Status },
        { "Ref", run => PipelineLayouts.RefOf(run.Pipeline) },
        { "Created", run => Cells.Time(run.Pipeline.Created) },
        { "Time", run => Cells.Span(run.Pipeline.Started, run.Pipeline.Finished) },
    };

    public static void Build(Command directrun)
    {
        directrun.Verb(
            "start",
            "Start a direct run of this checkout, by default as the branch master, and return at once",
            [Branch, Tag, Ref, Untracked, Ignored, Variables, Files, Expressions],
            StartAsync);
        directrun.Verb("list ls", "List your direct runs, the newest first", [Limit], call =>
            call.PrintAsync(ListAsync(call).AtMost(call.Number(Limit) ?? 25), Layout));
    }

    public static IAsyncEnumerable<DirectRunListing> ListAsync(Call call) =>
        call.ListAsync<DirectRunListing>("/api/user/direct-runs").DistinctBy(run => run.Pipeline.Id);

    /// <summary>
    /// Returns the full ref from <c>--branch</c>, <c>--tag</c> or <c>--ref</c>, or null if none is set.
    /// </summary>
    public static string? RefOf(Call call) => (call[Branch], call[Tag], call[Ref]) switch
    {
        (null, null, null) => null,
        ([_, ..] branch, null, null) => Commit.BranchPrefix + branch,
        (null, [_, ..] tag, null) => Commit.TagPrefix + tag,
        (null, null, [_, ..] name) => name,
        _ => throw new InputException("give at most one of --branch, --tag and --ref, and not an empty one"),
    };

    private static async Task StartAsync(Call call)
    {
        var asked = new DirectRunRequest { Variables = VariablesOf(call), TakesTurns = true };
        var tree = await WorkTree.FindAsync(Environment.CurrentDirectory, call.Cancel);
        var project = await Project.FindOneAsync(tree is null ? [] : [tree.Root], call.Cancel);
        var known = await new GitTrigger(project, call.Cancel).ReadAsync(withChanges: false);
        var trigger = At(RefOf(call) ?? Commit.BranchPrefix + "master", known, call);

        using var state = new LocalState(TimeProvider.System);
        var snapshot = new Snapshot(state.Scratch, call.Cancel)
        {
            Warn = Messages.Warning,
            HasUntracked = call[Untracked] ?? true,
            HasIgnored = call[Ignored] ?? false,
            LeavesSubmodules = true,
        };
        var run = await new DirectRun(call.Server, call.Api, project, trigger).StartAsync(snapshot, asked, call.Cancel);
        if (call.WantsJson)
        {
            Printer.Json(run.Info);
        }
        else if (run.Pipeline is { } pipeline)
        {
            Messages.Result(Cells.Show(run.Info.Url));
            Messages.Note($"to follow it: mynah logs --follow {pipeline.Repository} {pipeline.Number}");
        }
        else
        {
            Messages.Note($"nothing to run: every task is left out for {trigger.Commit.Ref}");
        }
    }

    /// <summary>Later files override earlier files, and <c>--var</c> overrides all files.</summary>
    private static Dictionary<string, string> VariablesOf(Call call)
    {
        var pairs = call.Given.Pairs(Variables);
        if (pairs.FindIndex(pair => pair.Value.Length == 0) is >= 0 and var index)
        {
            throw new InputException($"--var number {index + 1} has an empty value");
        }

        return (call.Given.GetValue(Files) ?? []).SelectMany(AgolaFiles.ReadSecret).Concat(pairs).ToMap();
    }

    private static Trigger At(string name, Trigger known, Call call)
    {
        var commit = known.Commit with { Ref = name, Branch = "" };
        if (name.StartsWith(Commit.BranchPrefix, StringComparison.Ordinal))
        {
            return known with { Commit = commit with { Branch = name[Commit.BranchPrefix.Length..] } };
        }

        return commit.Tag.Length > 0 ? known with { Event = EventKind.Tag, Commit = commit } : known with
        {
            Event = EventKind.PullRequest,
            Commit = commit with { Branch = known.Repository.DefaultBranch },
            PullRequest = new PullRequest(NumberIn(name, call), known.Commit.Branch, known.Repository.DefaultBranch),
        };
    }

    private static string NumberIn(string name, Call call)
    {
        try
        {
            // The patterns come from the user. Go writes a named group as (?P<name>), and .NET as (?<name>).
            return (call.Given.GetValue(Expressions) is [_, ..] given ? given : PullRequestRefs)
                .Select(pattern => pattern.Replace("(?P<", "(?<", StringComparison.Ordinal))
                .Select(pattern => Regex.Match(name, pattern, RegexOptions.None, TimeSpan.FromSeconds(1)))
                .Select(match => match.Groups[1].Value)
                .FirstOrDefault(number => number.Length > 0)
                ?? throw new InputException(
                    $"--ref: \"{name}\" is no branch or tag, and no pull request by {Expressions.Name}");
        }
        catch (Exception error) when (error is RegexParseException or RegexMatchTimeoutException)
        {
            throw new InputException($"{Expressions.Name}: {error.Message}");
        }
    }
}

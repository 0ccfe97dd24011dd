using System.CommandLine;
using Mynah.Cli.Commands;

namespace Mynah.Cli.Triggers;

/// <summary>The options that describe the pipeline's trigger.</summary>
internal sealed class TriggerOptions
{
    public Option<string> Event { get; } = Options.Text(
        "--event",
        "NAME",
        "The event: push (the default), pull_request, tag, release, deployment, cron, manual…");

    public Option<string> Branch { get; } =
        Options.Text("--branch", "NAME", "The branch; of a pull request, its source. Default: the current one");

    public Option<string> Tag { get; } = Options.Text("--tag", "NAME", "The tag; implies --event tag");

    public Option<string> Ref { get; } = Options.Text("--ref", "REF", "The full ref, which implies its event");

    public Option<string> PullRequest { get; } =
        Options.Text("--pull-request", "N", "The pull request's number; implies --event pull_request");

    public Option<string> TargetBranch { get; } =
        Options.Text("--target-branch", "NAME", "The pull request's target. Default: the default branch");

    public Option<string> Title { get; } = Options.Text("--title", "TEXT", "The pull request's title");

    public Option<string[]> Labels { get; } = Options.List("--label", "NAME", "A label of the pull request");

    public Option<string> Message { get; } =
        Options.Text("--message", "TEXT", "The commit message. Default: that of HEAD");

    public Option<string> Author { get; } =
        Options.Text("--author", "NAME", "The commit's author. Default: that of HEAD");

    public Option<string[]> Changed { get; } =
        Options.List("--changed", "FILE", "A changed file. Default: those changed since the upstream branch");

    public Option<string> Cron { get; } = Options.Text("--cron", "NAME", "The cron job's name; implies --event cron");

    public Option<string> DeployTarget { get; } =
        Options.Text("--deploy-target", "NAME", "The target of --event deployment");

    public Option<string> Repository { get; } =
        Options.Text("--repo", "OWNER/NAME", "The repository. Default: from the remote \"origin\"");

    public Option<string> MetadataFile { get; } =
        Options.Text("--metadata-file", "FILE", "A pipeline's metadata as JSON, in place of what git says");

    public IEnumerable<Option> All =>
    [
        Event, Branch, Tag, Ref, PullRequest, TargetBranch, Title, Labels, Message, Author, Changed, Cron,
        DeployTarget, Repository, MetadataFile,
    ];
}

namespace Mynah.Pipelines.Triggers;

public enum EventKind
{
    Push,
    PullRequest,

    /// <summary>Closed without being merged.</summary>
    PullRequestClosed,
    PullRequestMerged,

    /// <summary>The pull request's title, description or labels changed.</summary>
    PullRequestEdited,
    Tag,
    Release,
    Deployment,
    Cron,
    Manual,
}

public static class EventKinds
{
    private static readonly (string Name, EventKind Kind)[] Known =
    [
        ("push", EventKind.Push),
        ("pull_request", EventKind.PullRequest),
        ("pull_request_closed", EventKind.PullRequestClosed),
        ("pull_request_merged", EventKind.PullRequestMerged),
        ("pull_request_edited", EventKind.PullRequestEdited),
        ("pull_request_metadata", EventKind.PullRequestEdited),
        ("tag", EventKind.Tag),
        ("release", EventKind.Release),
        ("deployment", EventKind.Deployment),
        ("cron", EventKind.Cron),
        ("manual", EventKind.Manual),
    ];

    /// <summary>Every name that some dialect has for an event.</summary>
    public static IEnumerable<string> Names => Known.Select(known => known.Name);

    public static EventKind? Parse(string name) =>
        Array.FindIndex(Known, known => known.Name == name) is >= 0 and var index ? Known[index].Kind : null;

    public static string Name(this EventKind kind) => Array.Find(Known, known => known.Kind == kind).Name;

    public static bool IsAboutPullRequest(this EventKind kind) => kind
        is EventKind.PullRequest
        or EventKind.PullRequestClosed
        or EventKind.PullRequestMerged
        or EventKind.PullRequestEdited;
}

using Mynah.Server.Git;

namespace Mynah.Server.Triggers.Pushes;

/// <summary>The git settings and command line that fetching and pushing share.</summary>
internal static class GitServices
{
    private static readonly string[] Settings =
    [
        $"transfer.hideRefs={GitStore.Pins}", "uploadpack.allowAnySHA1InWant=true", "uploadpack.allowFilter=true",
        "receive.denyDeleteCurrent=refuse", "receive.shallowUpdate=true", "receive.autogc=false",
        "receive.fsckObjects=true",

        // Ignore harmless flaws that are common in the histories of old projects.
        "receive.fsck.zeroPaddedFilemode=ignore", "receive.fsck.badTimezone=ignore", "receive.fsck.missingEmail=ignore",
        "receive.fsck.missingSpaceBeforeDate=ignore", "receive.fsck.missingTaggerEntry=ignore",
    ];

    /// <summary>Builds a <c>git-upload-pack</c> or <c>git-receive-pack</c> process for one request.</summary>
    public static GitProcess Serve(this BareRepository repository, string service, params string[] arguments) =>
        repository.Git([service["git-".Length..], "--stateless-rpc", .. arguments, "."]) with { Config = Settings };
}

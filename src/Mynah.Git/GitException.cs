namespace Mynah.Git;

/// <summary>Git or a git server failed. The message contains no credentials.</summary>
public sealed class GitException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Whether the failure is permanent: a rule, a limit or the remote rejected the request.</summary>
    public bool IsRefusal { get; private init; }

    public static GitException Refusal(string message) => new(message) { IsRefusal = true };
}

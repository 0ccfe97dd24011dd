namespace Mynah.Git;

/// <summary>Git, or a server that it talked to, failed. The message holds no credentials.</summary>
public sealed class GitException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>A rule, a limit or the other side said no, so trying again would change nothing.</summary>
    public bool IsRefusal { get; private init; }

    public static GitException Refusal(string message) => new(message) { IsRefusal = true };
}

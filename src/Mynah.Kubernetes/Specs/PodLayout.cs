namespace Mynah.Kubernetes.Specs;

/// <summary>The names and paths shared by a pod's spec and the code that controls the pod.</summary>
internal static class PodLayout
{
    /// <summary>The name of the container that keeps the pod alive and gives access to its files.</summary>
    public const string Helper = "keeper";

    public const string Shell = "/bin/sh";

    /// <summary>Contains each step's private folder, as mounted in the helper container.</summary>
    public const string StepsFolder = "/.mynah/steps";

    /// <summary>A step's private folder, as mounted in the step's container.</summary>
    public const string OwnFolder = "/.mynah/step";

    public const string OutputFile = "output";

    /// <summary>A named pipe in a step's private folder, which the helper copies to the step's spool file.</summary>
    public const string Fifo = "drain";

    public const string ToolsFolder = "/.mynah/tools";

    /// <summary>Runs the helper image's busybox inside a main container of any image.</summary>
    public const string Busybox = ToolsFolder + "/box";

    /// <summary>The default HOME. It is a guess, because mounts are fixed before any image is inspected.</summary>
    public const string PresumedHome = "/root";

    public const string OwnerLabel = "mynah.owner";
    public const string HeartbeatAnnotation = "mynah.heartbeat";
    public const string PlaceholderSuffix = "@waiting";

    /// <summary>The spool file lies outside the step's private folder, so the step cannot change it.</summary>
    public static string SpoolOf(string container) => $"{StepsFolder}/{container}.log";

    public static string ExtraFolder(int index) => $"/.mynah/folders/{index}";

    public static string SecretOf(string pod, string container) => $"{pod}-{container}";

    public static string PullSecretOf(string pod) => $"{pod}-pull";

    /// <summary>
    /// Returns an invalid image name, which a node neither pulls nor starts. The image is the only mutable field of a
    /// container, so a step is started by setting its real image name.
    /// </summary>
    public static string PlaceholderImage(string image) => image.Split('@')[0] + PlaceholderSuffix;

    /// <summary>Reduces text to lower-case letters, digits and dashes, as pod and container names require.</summary>
    public static string Slug(string text, int maxLength)
    {
        var words = string.Concat(text.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : ' '));
        var slug = string.Join('-', words.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return slug[..Math.Min(slug.Length, maxLength)].TrimEnd('-');
    }

    /// <summary>Whether the name is valid for a host or for an object such as a volume claim.</summary>
    public static bool IsDnsName(string name) =>
        name.Length <= 253
        && name.Split('.').All(label => label is [not '-', ..] and [.., not '-']
            && label.All(letter => char.IsAsciiLetterLower(letter) || char.IsAsciiDigit(letter) || letter == '-'));
}

namespace Mynah.Kubernetes.Specs;

/// <summary>The names and paths that a pod's spec and those who drive the pod agree on.</summary>
internal static class PodLayout
{
    /// <summary>The container of the helper image. It keeps the pod alive, and files are reached through it.</summary>
    public const string Helper = "keeper";

    public const string Shell = "/bin/sh";

    /// <summary>Where the keeper sees each step's own folder.</summary>
    public const string StepsFolder = "/.mynah/steps";

    /// <summary>Where a step sees its own.</summary>
    public const string OwnFolder = "/.mynah/step";

    public const string OutputFile = "output";

    /// <summary>A pipe in a script's own folder, which the keeper empties into the script's spool.</summary>
    public const string Fifo = "drain";

    public const string ToolsFolder = "/.mynah/tools";

    /// <summary>Runs the helper image's busybox in a main container, whatever that container's image has.</summary>
    public const string Busybox = ToolsFolder + "/box";

    /// <summary>The home of a step that names none. A pod is laid out before any image can be looked into.</summary>
    public const string PresumedHome = "/root";

    public const string OwnerLabel = "mynah.owner";
    public const string HeartbeatAnnotation = "mynah.heartbeat";
    public const string PlaceholderSuffix = "@waiting";

    /// <summary>Beside the step's own folder, and so out of its reach.</summary>
    public static string SpoolOf(string container) => $"{StepsFolder}/{container}.log";

    public static string ExtraFolder(int index) => $"/.mynah/folders/{index}";

    public static string SecretOf(string pod, string container) => $"{pod}-{container}";

    public static string PullSecretOf(string pod) => $"{pod}-pull";

    /// <summary>
    /// An image's name spoilt, so that a node neither pulls nor starts it. The image is the one thing about a
    /// container that can change once its pod exists, so mending the name is what starts a step.
    /// </summary>
    public static string PlaceholderImage(string image) => image.Split('@')[0] + PlaceholderSuffix;

    /// <summary>Lower-case letters, digits and dashes, as the names of pods and containers must be.</summary>
    public static string Slug(string text, int maxLength)
    {
        var words = string.Concat(text.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : ' '));
        var slug = string.Join('-', words.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return slug[..Math.Min(slug.Length, maxLength)].TrimEnd('-');
    }

    /// <summary>Whether it will do as the name of a host or of an object, such as a claim.</summary>
    public static bool IsDnsName(string name) =>
        name.Length <= 253
        && name.Split('.').All(label => label is [not '-', ..] and [.., not '-']
            && label.All(letter => char.IsAsciiLetterLower(letter) || char.IsAsciiDigit(letter) || letter == '-'));
}

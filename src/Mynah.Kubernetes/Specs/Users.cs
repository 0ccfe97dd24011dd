using System.Globalization;
using Mynah.Pipelines.Plans;

namespace Mynah.Kubernetes.Specs;

/// <summary>Converts a plan's users to the numeric ids that a pod requires.</summary>
internal static class Users
{
    /// <summary>Returns the container's user, or null if the user came from the Docker backend options.</summary>
    public static string? Of(Container container) =>
        container.BackendOptions.ContainsKey("docker") ? null : container.User;

    /// <summary>Returns null for a name, which only the image's own files could resolve.</summary>
    public static (int User, int? Group)? Parse(string user) => user.Split(':') switch
    {
        [var name] when Number(name) is { } id => (id, null),
        [var name, var group] when Number(name) is { } id && Number(group) is { } groupId => (id, groupId),
        _ => null,
    };

    private static int? Number(string name) =>
        name == "root" ? 0
        : int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var id) ? id
        : null;
}

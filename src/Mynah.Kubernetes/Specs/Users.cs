using System.Globalization;
using Mynah.Pipelines.Plans;

namespace Mynah.Kubernetes.Specs;

/// <summary>A plan's users in a pod's terms, which are numbers only.</summary>
internal static class Users
{
    /// <summary>A user that was written among Docker's options is not meant for Kubernetes.</summary>
    public static string? Of(Container container) =>
        container.BackendOptions.ContainsKey("docker") ? null : container.User;

    /// <summary>Null for a name that only the image's own files could resolve.</summary>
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

using Mynah.Pipelines.Files;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Workflows;

/// <summary>Reads the location of the shared folder, and of the checkout within it.</summary>
internal static class WorkspaceReader
{
    public static SharedWorkspace Read(YamlEntry? entry, Scope scope)
    {
        var map = scope.Read.Map(entry);
        if (map is not null)
        {
            scope.Read.WarnOfUnknownKeys(map, Keys.Workspace);
        }

        return Read(scope.Read.Scalar(map?["base"]), scope.Read.Scalar(map?["path"]), scope);
    }

    public static SharedWorkspace Read(YamlScalar? folder, YamlScalar? path, Scope scope)
    {
        var workspace = new SharedWorkspace(scope.Dialect.Base, DefaultPath(scope.Trigger.Repository));
        if (folder is { Text: ['/', ..] } && Paths.Normalize(folder.Text) is { Length: > 0 } normalisedBase)
        {
            workspace = workspace with { Base = "/" + normalisedBase };
        }
        else if (folder is { Text.Length: > 0 })
        {
            scope.Reject(folder, $"the workspace's base {Quote(folder.Text)} must be an absolute path below /");
        }

        if (path is not { Text.Length: > 0 })
        {
            return workspace;
        }

        if (Paths.Normalize(path.Text) is not { } normalisedPath)
        {
            scope.Reject(path, $"the workspace's path {Quote(path.Text)} leads out of its base");
            return workspace;
        }

        return workspace with { Path = normalisedPath };
    }

    /// <summary><c>src/host/owner/name</c>, without the host if the repository has no address.</summary>
    private static string DefaultPath(Repository repository)
    {
        var url = repository.Url.Length > 0 ? repository.Url : repository.ForgeUrl;
        var host = url.Split('/') is [_, "", var authority, ..] ? authority.Split('@')[^1].Split(':')[0] : "";
        return Paths.Join("src", Paths.Normalize($"{host}/{repository.FullName}") ?? "");
    }
}

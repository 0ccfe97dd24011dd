using System.Xml.Linq;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Badges;

/// <summary>A repository's status in the format that CCMenu and other build monitors poll.</summary>
internal static class CcTray
{
    /// <param name="name">The repository's full name.</param>
    /// <param name="url">The page of the newest pipeline.</param>
    /// <param name="isBuilding">Whether the newest pipeline is unfinished.</param>
    /// <param name="last">The newest finished pipeline, so a monitor stays red while a fix is being built.</param>
    public static string Write(string name, string url, bool isBuilding, Pipeline? last)
    {
        var status = last?.Status switch
        {
            RunState.Success => "Success",
            RunState.Failure => "Failure",
            RunState.Error or RunState.Killed => "Exception",
            _ => "Unknown",
        };
        var time = last is null
            ? ""
            : DateTimeOffset.FromUnixTimeMilliseconds(last.Started ?? last.Created)
                .ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
        var project = new XElement(
            "Project",
            new XAttribute("name", name),
            new XAttribute("activity", isBuilding ? "Building" : "Sleeping"),
            new XAttribute("lastBuildStatus", status),
            new XAttribute("lastBuildLabel", last is null ? "Unknown" : $"{last.Number}"),
            new XAttribute("lastBuildTime", time),
            new XAttribute("webUrl", url));
        return new XElement("Projects", project).ToString(SaveOptions.DisableFormatting);
    }
}

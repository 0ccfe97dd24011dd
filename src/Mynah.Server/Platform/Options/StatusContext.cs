using System.Text.RegularExpressions;
using Mynah.Pipelines.Triggers;

namespace Mynah.Server.Platform.Options;

/// <summary>
/// Builds commit status names. They follow Woodpecker's format, because branch protection rules match by name.
/// </summary>
/// <param name="Prefix">The value of <c>{{ .context }}</c>.</param>
/// <param name="Format">A Go template, limited to the syntax that Woodpecker's default format uses.</param>
public sealed partial record StatusContext(string Prefix = "ci/mynah", string Format = StatusContext.UsualFormat)
{
    public const string UsualFormat =
        "{{ .context }}/{{ .event }}/{{ .workflow }}{{if not (eq .axis_id 0)}}/{{.axis_id}}{{end}}";

    public static bool IsFormat(string format) => !Field().Replace(IfMatrix().Replace(format, "$1"), "").Contains("{{");

    internal string Of(string fullName, EventKind trigger, string workflow, int axis) =>
        Field().Replace(IfMatrix().Replace(Format, axis == 0 ? "" : "$1"), field => field.Groups[1].Value switch
        {
            "context" => Prefix,
            "event" => trigger switch
            {
                EventKind.PullRequest => "pr",
                EventKind.PullRequestEdited => "pull_request_metadata",
                EventKind.PullRequestMerged => "pull_request_closed",
                var kind => kind.Name(),
            },
            "workflow" => workflow,
            "owner" => fullName[..Math.Max(fullName.LastIndexOf('/'), 0)],
            "repo" => fullName.Split('/')[^1],
            _ => $"{axis}",
        });

    /// <summary>Shortens a name, keeping different names distinct. GitHub refuses four-byte characters.</summary>
    internal static string Shorten(string name, int longest)
    {
        var plain = string.Concat(name.Where(one => !char.IsSurrogate(one) && !char.IsControl(one)));
        var mark = "~" + Tokens.Hash(name)[..8];
        return plain == name && name.Length <= longest ? name : Texts.Cut(plain, longest - mark.Length) + mark;
    }

    [GeneratedRegex(@"\{\{\s*\.(context|event|workflow|owner|repo|axis_id)\s*\}\}")]
    private static partial Regex Field();

    [GeneratedRegex(@"\{\{\s*if (?:not \(eq \.axis_id 0\)|ne \.axis_id 0|\.axis_id)\s*\}\}(.*?)\{\{\s*end\s*\}\}")]
    private static partial Regex IfMatrix();
}

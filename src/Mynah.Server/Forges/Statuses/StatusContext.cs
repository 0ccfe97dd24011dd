using System.Text.RegularExpressions;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Access;
using Mynah.Server.Hosting;
using Repository = Mynah.Server.Repositories.Repository;

namespace Mynah.Server.Forges.Statuses;

/// <summary>
/// Names the statuses. Branch protection asks for them by name, so the names are Woodpecker's in form.
/// </summary>
/// <param name="Prefix">What <c>{{ .context }}</c> stands for.</param>
/// <param name="Format">In the part of Go's templates that Woodpecker's own format uses.</param>
public sealed partial record StatusContext(string Prefix = "ci/mynah", string Format = StatusContext.UsualFormat)
{
    public const string UsualFormat =
        "{{ .context }}/{{ .event }}/{{ .workflow }}{{if not (eq .axis_id 0)}}/{{.axis_id}}{{end}}";

    public static bool IsFormat(string format) => !Field().Replace(IfMatrix().Replace(format, "$1"), "").Contains("{{");

    internal string Of(Repository repository, QueuedStatus status) =>
        Field().Replace(IfMatrix().Replace(Format, status.Axis == 0 ? "" : "$1"), field => field.Groups[1].Value switch
        {
            "context" => Prefix,
            "event" => status.Event switch
            {
                EventKind.PullRequest => "pr",
                EventKind.PullRequestEdited => "pull_request_metadata",
                EventKind.PullRequestMerged => "pull_request_closed",
                var kind => kind.Name(),
            },
            "workflow" => status.Workflow,
            "owner" => repository.ForgeName[..Math.Max(repository.ForgeName.LastIndexOf('/'), 0)],
            "repo" => repository.ForgeName.Split('/')[^1],
            _ => $"{status.Axis}",
        });

    /// <summary>Two long names that begin alike stay two. GitHub takes no character that is four bytes long.</summary>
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

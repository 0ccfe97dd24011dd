using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Patterns;
using Mynah.Pipelines.Triggers;

namespace Mynah.Pipelines.Agola;

/// <summary>The patterns under <c>branch</c>, <c>tag</c> or <c>ref</c>.</summary>
public sealed record RefLists(IReadOnlyList<string> Include, IReadOnlyList<string> Exclude);

/// <summary>A <c>when</c> on a value of a project variable, rather than in a config.</summary>
public sealed class RefCondition
{
    private static readonly SourceSpan Nowhere = SourceSpan.StartOf("");

    private readonly When _when;

    private RefCondition(When when) => _when = when;

    public static Parsed<RefCondition> Parse(RefLists? branch, RefLists? tag, RefLists? reference)
    {
        Problem? firstProblem = null;
        var when = new When(Nowhere, Filter("branch", branch), Filter("tag", tag), Filter("ref", reference));
        return firstProblem is null ? new RefCondition(when) : firstProblem;

        RefFilter? Filter(string key, RefLists? lists) =>
            lists is null ? null : new(key, Nowhere, Patterns(key, lists.Include), Patterns(key, lists.Exclude));

        List<RefPattern> Patterns(string key, IReadOnlyList<string> texts) =>
            [.. texts.Select(text => RefPattern.Of(key, text, Nowhere, Compile))];

        Func<string, bool>? Compile(string body)
        {
            if (Re2Pattern.Parse(body).IsGood(out var regex, out var problem))
            {
                return regex.IsMatch;
            }

            firstProblem ??= new($"{DiagnosticText.Quote(body)} is not a valid regular expression: {problem.Message}");
            return null;
        }
    }

    /// <summary>
    /// Returns why the condition does not match, or null if it matches. The branch or tag comes only from the ref, so a
    /// pull request's commit never counts as its target branch, even when it is deployed.
    /// </summary>
    public string? WhyNot(string reference, bool isPullRequest)
    {
        string Below(string prefix) =>
            !isPullRequest && reference.StartsWith(prefix, StringComparison.Ordinal) ? reference[prefix.Length..] : "";

        var (branch, tag) = (Below(Commit.BranchPrefix), Below(Commit.TagPrefix));
        var kind = branch != "" ? "branch" : tag != "" ? "tag" : "pull request";
        return _when.Evaluate(kind, reference, branch, tag)?.Reason;
    }
}

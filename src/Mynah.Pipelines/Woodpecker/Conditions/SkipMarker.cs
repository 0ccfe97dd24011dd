using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;

namespace Mynah.Pipelines.Woodpecker.Conditions;

/// <summary><c>[skip ci]</c> and <c>[ci skip]</c> in a commit message.</summary>
internal static class SkipMarker
{
    public static Skip? Find(Trigger trigger)
    {
        if (trigger.Event != EventKind.Push && !trigger.Event.IsAboutPullRequest())
        {
            return null;
        }

        var rest = trigger.Commit.Message.AsSpan();
        while (rest.IndexOf('[') is >= 0 and var open)
        {
            rest = rest[(open + 1)..];
            if (StartsWith(rest, "skip", "ci]") || StartsWith(rest, "ci", "skip]"))
            {
                return new Skip($"the commit message says [{rest[..rest.IndexOf(']')]}]");
            }
        }

        return null;
    }

    private static bool StartsWith(ReadOnlySpan<char> text, string first, string second) =>
        text.StartsWith(first, StringComparison.OrdinalIgnoreCase)
        && text[first.Length..].TrimStart(' ').StartsWith(second, StringComparison.OrdinalIgnoreCase);
}

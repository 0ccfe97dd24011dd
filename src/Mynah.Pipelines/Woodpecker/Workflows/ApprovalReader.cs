using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Workflows;

/// <summary>
/// Reads a workflow's <c>approval</c>. Every mistake is an error in every dialect, because ignoring a mistake could
/// start a workflow that should wait, or let the wrong person approve.
/// </summary>
internal static class ApprovalReader
{
    public static Approval? Read(YamlMapping root, Scope scope)
    {
        if (root.Find("approval") is not { } entry)
        {
            return null;
        }

        if (entry.Value is not YamlMapping map)
        {
            return IsTrue(entry, scope) ? new Approval([]) : null;
        }

        var misspelt = map.Find("required") is null
            ? scope.Read.Missing(map, "required", "\"approval\" does not say whether it is required")
            : null;
        CheckKeys(map, Keys.Approval, scope, misspelt);
        var approval = new Approval(ReadApprovers(map["approvers"], scope), scope.ReadDuration(map["timeout"]));
        return map["required"] is { } required && IsTrue(required, scope) ? approval : null;
    }

    private static bool IsTrue(YamlEntry entry, Scope scope)
    {
        RefuseEmpty(entry, scope);
        return scope.Read.Boolean(entry) == true;
    }

    /// <summary>Returns user names, and team names prefixed with <c>@</c>. No user name starts with <c>@</c>.</summary>
    private static List<string> ReadApprovers(YamlEntry? entry, Scope scope)
    {
        if (entry?.Value is not YamlMapping map)
        {
            return [.. scope.Read.Strings(entry).Select(user => user.Text)];
        }

        CheckKeys(map, Keys.Approvers, scope);
        return
        [
            .. scope.Read.Strings(map["users"]).Select(user => user.Text),
            .. scope.Read.Strings(map["teams"]).Select(team => "@" + team.Text.TrimStart('@')),
        ];
    }

    private static void CheckKeys(YamlMapping map, string[] known, Scope scope, YamlEntry? except = null)
    {
        foreach (var entry in map.Entries.Where(entry => !ReferenceEquals(entry, except)))
        {
            if (known.Contains(entry.Name))
            {
                RefuseEmpty(entry, scope);
            }
            else
            {
                var hint = Spelling.Suggest(entry.Name, known) ?? $"the keys are {string.Join(", ", known)}";
                scope.Diagnostics.Error(entry.Key.Span, $"unknown key {Quote(entry.Name)} under \"approval\"", hint);
            }
        }
    }

    /// <summary>An empty value usually means wrong indentation, or a variable that is not set.</summary>
    private static void RefuseEmpty(YamlEntry entry, Scope scope)
    {
        if (entry.Value is not YamlScalar { IsNull: true } empty)
        {
            return;
        }

        var message = $"{Quote(entry.Name)} has no value, so the approval is incomplete";
        if (!empty.IsSubstituted)
        {
            scope.Diagnostics.Error(entry.Key.Span, message, "check the indentation of the lines below it");
        }
        else if (scope.ReportsProblems)
        {
            scope.RejectForTrigger(entry.Key.Span, message, "give the variable a default, as in ${NAME:-true}");
        }
    }
}

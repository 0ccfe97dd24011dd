using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Steps;

/// <summary>Reads <c>id_tokens: {NAME: {aud, expires_in}}</c>.</summary>
internal static class IdTokenReader
{
    private const int MaxNameLength = 100;

    private static readonly TimeSpan DefaultLifetime = TimeSpan.FromMinutes(15);

    /// <summary>Returns a copy of a step's variables, with its tokens.</summary>
    public static Dictionary<string, Value> Add(Dictionary<string, Value> own, YamlEntry? tokens, Scope scope)
    {
        var variables = new Dictionary<string, Value>(own);
        var entries = scope.Read.Map(tokens)?.Entries ?? [];
        if (entries.Count > Limits.MaxIdTokens)
        {
            var message = $"\"id_tokens\" has {entries.Count} items, and the limit is {Limits.MaxIdTokens}";
            scope.Diagnostics.Error(tokens!.Key.Span, message);
            return variables;
        }

        foreach (var entry in entries)
        {
            if (WhyNotAName(entry.Name, variables) is { } why)
            {
                scope.Reject(entry.Key, $"an identity token cannot be named {Quote(entry.Name)}", why);
            }
            else if (entry.Value is not YamlMapping map)
            {
                scope.Read.Mismatch(entry, "a map with \"aud\"", "such as {aud: sts.amazonaws.com}");
            }
            else
            {
                var audiences = ReadAudiences(entry.Name, map, scope);
                var token = new IdTokenPart(entry.Name, audiences, ReadLifetime(map, scope), entry.Key.Span);
                variables[entry.Name] = Value.Of(token);
            }
        }

        return variables;
    }

    private static string? WhyNotAName(string name, Dictionary<string, Value> variables) => name switch
    {
        { Length: 0 or > MaxNameLength } or [>= '0' and <= '9', ..] => NameRule,
        _ when !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_') => NameRule,
        _ when variables.ContainsKey(name) => "the step has a variable of that name already",
        _ when Environments.IsRunTime(name) => "Mynah sets that variable itself",
        _ => null,
    };

    private static string NameRule => $"use up to {MaxNameLength} letters, digits and \"_\", with no digit first";

    private static List<string> ReadAudiences(string name, YamlMapping map, Scope scope)
    {
        if (map["aud"] is not { Value: not ({ IsNull: true } or YamlSequence { Items.Count: 0 }) } entry)
        {
            // "aud" has no default, because a token given to one service would then be valid for every other.
            var misspelt = scope.Read.Missing(map, "aud", $"the identity token {Quote(name)} has no \"aud\"");
            scope.Read.WarnOfUnknownKeys(map, Keys.IdToken, misspelt);
            return [];
        }

        scope.Read.WarnOfUnknownKeys(map, Keys.IdToken);
        var audiences = scope.Read.Strings(entry);
        if (audiences.Count > Limits.MaxIdTokens)
        {
            var message = $"\"aud\" has {audiences.Count} items, and the limit is {Limits.MaxIdTokens}";
            scope.Diagnostics.Error(entry.Key.Span, message);
        }

        foreach (var audience in audiences.Where(audience => !IsAudience(audience.Text)))
        {
            var hint = $"the limit is {Limits.MaxAudienceLength} characters";
            scope.Reject(audience, "an audience must be one short line of text", hint);
        }

        return [.. audiences.Select(audience => audience.Text).Distinct()];
    }

    private static bool IsAudience(string text) =>
        text.Length is > 0 and <= Limits.MaxAudienceLength && !text.Any(char.IsControl);

    private static TimeSpan ReadLifetime(YamlMapping map, Scope scope)
    {
        var lifetime = scope.ReadDuration(map["expires_in"]) ?? DefaultLifetime;
        if (lifetime.TotalMinutes is < 1 or > Limits.MaxIdTokenMinutes)
        {
            var message = $"\"expires_in\" must be from 1m to the limit of {Limits.MaxIdTokenMinutes}m";
            scope.Reject((YamlScalar)map["expires_in"]!.Value, message);
        }

        return lifetime;
    }
}

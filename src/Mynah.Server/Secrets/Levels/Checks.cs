using Mynah.Pipelines.Diagnostics;

namespace Mynah.Server.Secrets.Levels;

/// <summary>Validation shared by secrets, variables, registries and integrations.</summary>
internal static class Checks
{
    public static T OrRefuse<T>(this Parsed<T> parsed, string member)
        where T : notnull =>
        parsed.IsGood(out var value, out var problem)
            ? value
            : throw Errors.Unprocessable($"{member}: {problem.Message}");

    /// <summary>Throws if the scope's <paramref name="count"/> has reached the limit.</summary>
    public static void CheckRoom(Scope scope, long count, int limit, string things)
    {
        if (count >= limit)
        {
            throw Errors.Unprocessable($"{scope.Title} has reached the limit of {limit} {things}");
        }
    }
}

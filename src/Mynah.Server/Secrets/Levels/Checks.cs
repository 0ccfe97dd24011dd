using Mynah.Pipelines.Diagnostics;

namespace Mynah.Server.Secrets.Levels;

/// <summary>Checks that secrets, variables, registries and integrations share.</summary>
internal static class Checks
{
    public static T OrRefuse<T>(this Parsed<T> parsed, string member)
        where T : notnull =>
        parsed.IsGood(out var value, out var problem)
            ? value
            : throw Errors.Unprocessable($"{member}: {problem.Message}");

    /// <summary>Refuses one more where a scope has <paramref name="count"/> already.</summary>
    public static void CheckRoom(Scope scope, long count, int limit, string things)
    {
        if (count >= limit)
        {
            throw Errors.Unprocessable($"{scope.Title} has reached the limit of {limit} {things}");
        }
    }
}

using Mynah.Pipelines.Diagnostics;
using Mynah.Server.Hosting;

namespace Mynah.Server.Secrets.Levels;

/// <summary>Refuses a body that is JSON of the right shape and makes no sense, with Woodpecker's status.</summary>
internal static class Invalid
{
    public static ApiException Because(string why) => new(StatusCodes.Status422UnprocessableEntity, why);

    public static T OrRefuse<T>(this Parsed<T> parsed, string member)
        where T : notnull =>
        parsed.IsGood(out var value, out var problem) ? value : throw Because($"{member}: {problem.Message}");

    /// <summary>Refuses one more where a scope has <paramref name="count"/> already.</summary>
    public static void CheckRoom(Scope scope, long count, int limit, string things)
    {
        if (count >= limit)
        {
            throw Because($"{scope.Title} has reached the limit of {limit} {things}");
        }
    }
}

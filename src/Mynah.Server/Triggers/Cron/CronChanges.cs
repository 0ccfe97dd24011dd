namespace Mynah.Server.Triggers.Cron;

/// <summary>Applies a request's body to a cron job, and refuses a job that could not run.</summary>
internal static class CronChanges
{
    // Woodpecker's clients send "" for "unchanged", so resetting to the default branch needs a keyword.
    private const string DefaultBranch = "HEAD";
    private const int MaxTextLength = 255;
    private const int MaxVariables = 100;
    private const int MaxVariableBytes = 64 * 1024;

    public static CronJob Apply(this CronChange change, CronJob before, long now)
    {
        var branch = Text(change.Branch, "branch") ?? before.Branch;
        var after = before with
        {
            Name = Text(change.Name, "name") ?? before.Name,
            Schedule = Text(change.Schedule, "schedule") ?? before.Schedule,
            TimeZone = Text(change.Timezone, "timezone") ?? before.TimeZone,
            Branch = branch == DefaultBranch ? "" : branch,
            IsEnabled = change.Enabled ?? before.IsEnabled,
            VariablesJson = change.Variables is { } variables ? Variables(variables) : before.VariablesJson,
        };
        if (after.Name.Length == 0 || after.Schedule.Length == 0)
        {
            throw Errors.Unprocessable("a cron job needs a \"name\" and a \"schedule\"");
        }

        // Saving a job must neither drop a tick that is due nor restart the job's interval.
        if ((after.Schedule, after.TimeZone) == (before.Schedule, before.TimeZone))
        {
            return after with { NextRun = after.IsEnabled ? before.NextRun ?? FirstRun(after, now) : null };
        }

        var first = FirstRun(after, now);
        return after with { NextRun = after.IsEnabled ? first : null };
    }

    private static long FirstRun(CronJob job, long now)
    {
        if (!job.ReadSchedule().IsGood(out var schedule, out var problem))
        {
            throw Errors.Unprocessable(problem.Message);
        }

        var start = DateTimeOffset.FromUnixTimeSeconds(now / 1000);
        return schedule.Next(start, start)?.ToUnixTimeMilliseconds()
            ?? throw Errors.Unprocessable($"the schedule \"{job.Schedule}\" names a day that never comes");
    }

    private static string? Text(string? given, string member) => given?.Trim().Replace('\t', ' ') switch
    {
        null or "" => null,
        { Length: > MaxTextLength } => throw Errors.Unprocessable(
            $"\"{member}\" is longer than the limit of {MaxTextLength} characters"),
        var text when text.Any(char.IsControl) => throw Errors.Unprocessable($"\"{member}\" holds a control character"),
        var text => text,
    };

    private static string Variables(IReadOnlyDictionary<string, string> variables)
    {
        var bytes = 0;
        foreach (var (name, value) in variables)
        {
            if (name.Length == 0 || name.AsSpan().ContainsAny('=', '\0') || value is null || value.Contains('\0'))
            {
                throw Errors.Unprocessable("a variable needs a name without \"=\", and a value that is text");
            }

            bytes += Encoding.UTF8.GetByteCount(name) + Encoding.UTF8.GetByteCount(value);
        }

        return variables.Count <= MaxVariables && bytes <= MaxVariableBytes
            ? StoredJson.Write(variables.ToDictionary())
            : throw Errors.Unprocessable(
                $"a cron job may have {MaxVariables} variables, of {MaxVariableBytes} bytes together");
    }
}

using System.Text.RegularExpressions;

namespace Mynah.Cli.Tests.Cases;

internal static class CaseRunner
{
    public static TheoryData<string> NamesIn(string file, Range? part = null) =>
        [.. BlackBoxCase.In(file).Take(part ?? ..).Select(one => one.Name)];

    public static async Task CheckAsync(string file, string name)
    {
        CaseImages.Require();
        var wanted = BlackBoxCase.In(file).Single(one => one.Name == name);
        using var app = new Workplace();
        app.UseEngine();
        Prepare(app, wanted);

        string[] command = ["run", "--json", "--backend", "docker", "--repo", "acme/app", .. wanted.Args];
        for (var run = 0; run < wanted.Warmup; run++)
        {
            await app.RunAsync(command);
        }

        using var call = app.Start(command);
        var outcome = (await call.OutcomeAsync()).Exits(wanted.Exit);
        CheckLog(wanted, outcome);
        CheckStatuses(wanted.Steps, outcome.Statuses("step"));
        CheckStatuses(wanted.Workflows, outcome.Statuses("workflow"));
        Assert.All(wanted.Stderr, pattern => Assert.Matches($"(?i){pattern}", outcome.Errors));
        Assert.Empty(await EngineObjects.OfAsync(call.Identity));
    }

    private static void Prepare(Workplace app, BlackBoxCase wanted)
    {
        var mark = wanted.Encoding switch
        {
            "utf-8" => "",
            "utf-8-sig" => "\uFEFF",
            var other => throw new NotSupportedException($"there is no encoding {other}"),
        };
        foreach (var (path, text) in wanted.Files)
        {
            app.Write(path, mark + text.Replace("\n", wanted.Newline));
        }

        app.Commit();
        foreach (var (path, text) in wanted.Dirty)
        {
            app.Write(path, text);
        }
    }

    private static void CheckLog(BlackBoxCase wanted, Outcome outcome)
    {
        var log = outcome.Log.ConvertAll(line => line.TrimEnd('\r'));
        Assert.All(wanted.Prints, line => Assert.Contains(line, log));
        Assert.All(wanted.Never, line => Assert.DoesNotContain(line, log));

        var everything = string.Join('\n', [outcome.Output, outcome.Errors, .. log]);
        Assert.All(wanted.Hides, text => Assert.DoesNotContain(text, everything));

        var next = 0;
        foreach (var line in wanted.Order)
        {
            next = log.IndexOf(line, next) + 1;
            Assert.True(next > 0, $"\"{line}\" is missing or out of order in:\n{string.Join('\n', log)}");
        }

        foreach (var (pattern, count) in wanted.Counts)
        {
            Assert.Equal(count, log.Count(new Regex($@"\A(?:{pattern})\z").IsMatch));
        }
    }

    private static void CheckStatuses(Dictionary<string, string> wanted, Dictionary<string, string> seen) =>
        Assert.Equal(wanted, wanted.Keys.ToDictionary(name => name, name => seen.GetValueOrDefault(name, "skipped")));
}

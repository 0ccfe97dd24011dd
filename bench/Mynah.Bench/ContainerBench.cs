using System.Text;
using static Mynah.Bench.Figures;

namespace Mynah.Bench;

/// <summary>A server and a real agent on the container engine. Each figure is the median of its rounds.</summary>
internal sealed class ContainerBench(Lab lab)
{
    private const int Lines = 1_000_000;

    private static readonly string Line = Workload.Line;
    private static readonly string Image = Lab.Image;

    /// <summary>From the start of <c>git push</c> until the API streams what the step after the clone prints.</summary>
    public async Task<bool> FirstLineAsync()
    {
        var server = await BenchServer.StartWithAgentAsync(lab);
        var workflow = (".woodpecker/build.yaml", $"steps: [{{name: show, image: {Image}, commands: [cat word]}}]");
        var rounds = new List<(double Pushed, double Cloned, double Ours, double Bare)>();
        for (var number = 1; number <= 1 + lab.Option("--rounds", 9); number++)
        {
            var checkout = await lab.CommitAsync("app", workflow, ("word", $"word-{number}\n"));
            var began = Stopwatch.GetTimestamp();
            await lab.RunAsync(checkout, "docker", "run", "--rm", Image, "echo", "word");
            var bare = MillisecondsSince(began);

            var wall = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
            began = Stopwatch.GetTimestamp();
            await server.PushAsync(checkout);
            var pushed = MillisecondsSince(began);
            var step = Steps(await server.GetAsync($"/api/repos/1/pipelines/{number}"))[^1]!["id"];
            await AwaitLineAsync(server, $"/api/stream/logs/1/{number}/{step}", $"word-{number}");
            var ours = MillisecondsSince(began);

            var clone = Steps(await server.AwaitSuccessAsync(1, number))[0]!;
            rounds.Add((pushed, (long)clone["finished_ms"]! - wall, ours, bare));
            await CoolDownAsync();
        }

        // The first push makes the repository, and the agent's mirror of it.
        Console.WriteLine($"the first push of a repository: {rounds[0].Ours:0} ms");
        rounds.RemoveAt(0);
        Console.WriteLine(
            $"the push has returned after {rounds.Select(round => round.Pushed).Median():0} ms, "
            + $"and the clone has ended after {rounds.Select(round => round.Cloned).Median():0} ms");
        return Compare(
            "git push to the first log line",
            "docker run --rm",
            rounds.ConvertAll(round => (round.Ours, round.Bare)),
            target: 2);
    }

    /// <summary>
    /// Measures from creating a pipeline until it succeeds, which happens only once its log is stored.
    /// </summary>
    public async Task<bool> LogsAsync()
    {
        var server = await BenchServer.StartWithAgentAsync(lab);
        var checkout = await lab.CommitAsync("app", (".woodpecker/build.yaml", $$"""
            when: {event: manual}
            skip_clone: true
            steps: [{name: talk, image: {{Image}}, commands: ['yes {{Line}} | head -n {{Lines}}']}]
            """));
        await server.PushAsync(checkout);
        foreach (var name in (string[])["first", "other"])
        {
            var secret = $$"""{"name": "{{name}}", "value": "{{name}}-secret", "events": ["manual"]}""";
            await server.CallAsync("POST", "/api/repos/1/secrets", secret);
        }

        var (output, rounds) = (Path.Combine(lab.Folder("local"), "output"), new List<(double, double)>());
        const string Run = "exec \"$0\" run --event manual --secret a=first-secret --secret b=other-secret >\"$1\"";
        for (var number = 1; number <= lab.Option("--rounds", 5); number++)
        {
            var began = Stopwatch.GetTimestamp();
            await lab.RunAsync(checkout, "sh", "-c", Run, lab.Mynah, output);
            var local = MillisecondsSince(began);
            await RequireWholeAsync(File.OpenRead(output));

            began = Stopwatch.GetTimestamp();
            await server.CallAsync("POST", "/api/repos/1/pipelines", "{}");
            var step = Steps(await server.AwaitSuccessAsync(1, number))[^1]!["id"];
            rounds.Add((MillisecondsSince(began), local));
            using var log = await server.SendAsync("GET", $"/api/repos/1/logs/{number}/{step}/download");
            await RequireWholeAsync(await log.Content.ReadAsStreamAsync());
            await CoolDownAsync();
        }

        return Compare("a million log lines stored on the server, none lost", "mynah run", rounds, target: 2);
    }

    private static JsonArray Steps(JsonNode pipeline) => pipeline["workflows"]![0]!["children"]!.AsArray();

    private static async Task AwaitLineAsync(BenchServer server, string path, string text)
    {
        using var reply = await server.SendAsync("GET", path);
        using var events = new StreamReader(await reply.Content.ReadAsStreamAsync());
        var wanted = $"\"{Convert.ToBase64String(Encoding.UTF8.GetBytes(text))}\"";
        for (var line = ""; !line.Contains(wanted, StringComparison.Ordinal);)
        {
            line = await events.ReadLineAsync() ?? throw new IOException($"the log ended without \"{text}\"");
        }
    }

    private static async Task RequireWholeAsync(Stream log)
    {
        using var reader = new StreamReader(log, bufferSize: 1 << 16);
        var count = 0;
        while (await reader.ReadLineAsync() is { } line)
        {
            count += line.EndsWith(Line, StringComparison.Ordinal) ? 1 : 0;
        }

        Require(count == Lines, $"a log has {count} of its lines");
    }
}

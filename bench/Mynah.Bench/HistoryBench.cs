using static Mynah.Bench.Figures;

namespace Mynah.Bench;

/// <summary>
/// Compares page times on two servers, one with a thousand pipelines and one with a million. The requests alternate.
/// </summary>
internal sealed class HistoryBench(Lab lab)
{
    private const int Few = 1000;
    private const int MinRounds = 3;

    private static readonly TimeSpan TimeForEach = TimeSpan.FromSeconds(0.3);

    private static readonly string[] Paths =
    [
        "/api/repos/1/pipelines",
        "/api/repos/1/pipelines?page=10",
        "/api/repos/1/pipelines?branch=topic-3",
        "/api/repos/1/pipelines?status=failure",
        "/api/repos/1/pipelines?status=running",
        "/api/repos/1/pipelines?event=deployment",
        "/api/repos/1/pipelines?event=tag,deployment",
        "/api/repos/1/pipelines?author=author-3",
        "/api/repos/1/pipelines?branch=topic-3&status=success&event=push",
        "/api/repos/1/pipelines/500",
        "/api/repos/1/pipelines/latest",
        "/api/repos/1/history?branch=topic-3&limit=50",
        "/api/badges/1/status.svg?branch=topic-3",
        "/api/user/repos",
        "/api/user/feed",
        "/api/user/active-pipelines",
        "/api/queue/info",
        "/api/pipelines",
        "/metrics",
    ];

    public async Task<bool> RunAsync()
    {
        var many = lab.Option("--pipelines", 1_000_000);
        var (small, large) = (await FillAsync("small", Few), await FillAsync("large", many));
        Console.WriteLine($"{"median time for",-66}{Few,9}{many,11}");
        var worst = 0.0;
        foreach (var path in Paths)
        {
            var times = new List<(double Small, double Large)>();
            await Task.WhenAll(TimeAsync(small, path), TimeAsync(large, path));
            for (var spent = Stopwatch.StartNew(); times.Count < MinRounds || spent.Elapsed < TimeForEach;)
            {
                times.Add((await TimeAsync(small, path), await TimeAsync(large, path)));
            }

            var (few, all) = (times.Select(pair => pair.Small).Median(), times.Select(pair => pair.Large).Median());
            Console.WriteLine($"{path,-66}{few,6:0.00} ms{all,8:0.00} ms{all / few,9:0.00}");
            worst = Math.Max(worst, all / few);
        }

        return Verdict($"pages with {many} pipelines: up to {worst:0.00} of the time with {Few}", "2", worst <= 2);
    }

    private static async Task<double> TimeAsync(BenchServer server, string path)
    {
        var began = Stopwatch.GetTimestamp();
        await server.CallAsync("GET", path);
        return MillisecondsSince(began);
    }

    private async Task<BenchServer> FillAsync(string name, int pipelines)
    {
        var server = await BenchServer.StartAsync(lab, name);
        var workflow = $"steps: [{{name: {name}, image: busybox, commands: [make test]}}]";
        await server.PushAsync(await lab.CommitAsync("app", (".woodpecker/build.yaml", workflow)));
        using (await new SimulatedAgent(new Script()).ConnectAsync(server, "any"))
        {
            await server.AwaitSuccessAsync(repository: 1, number: 1);
        }

        Lab.Stop(server.Process);
        var (began, file) = (Stopwatch.GetTimestamp(), new FileInfo(Path.Combine(lab.Folder(name), "mynah.db")));
        PipelineCopier.Multiply(file.FullName, pipelines);
        Console.WriteLine($"stored {pipelines} pipelines, {file.Length >> 20} MiB, in {MillisecondsSince(began):0} ms");

        server = await BenchServer.StartAsync(lab, name);
        await server.AwaitSuccessAsync(repository: 1, pipelines);
        return server;
    }
}

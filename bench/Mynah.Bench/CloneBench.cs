using static Mynah.Bench.Figures;

namespace Mynah.Bench;

/// <summary>Compares an agent's second clone of a repository with a plain git clone from the same server.</summary>
internal sealed class CloneBench(Lab lab)
{
    private const int Files = 20_000;

    public async Task<bool> RunAsync()
    {
        var server = await BenchServer.StartWithAgentAsync(lab);
        return await MeasureAsync(server, wordsInFile: 3) & await MeasureAsync(server, wordsInFile: 500);
    }

    private async Task<bool> MeasureAsync(BenchServer server, int wordsInFile)
    {
        var name = $"words-{wordsInFile}";
        var count = $"test $(find src -type f | wc -l) = {Files}";
        var workflow = $"steps: [{{name: count, image: {Lab.Image}, commands: ['{count}']}}]";
        var checkout = await lab.CommitAsync(name, Sources(wordsInFile).Append((".woodpecker/build.yaml", workflow)));
        await server.PushAsync(checkout);
        var repository = await server.IdOfAsync(checkout);
        await server.AwaitSuccessAsync(repository, 1);

        var rounds = new List<(double, double)>();
        for (var number = 2; number < 2 + lab.Option("--rounds", 5); number++)
        {
            await CoolDownAsync();
            await server.PushAsync(await lab.CommitAsync(name, ("round", $"{number}")));
            var clone = (await server.AwaitSuccessAsync(repository, number))["workflows"]![0]!["children"]![0]!;

            await CoolDownAsync();
            var (folder, began) = (lab.Folder($"{name}-{number}"), Stopwatch.GetTimestamp());
            await lab.RunAsync(folder, "git", "clone", "-q", "--depth=1", "-bmain", server.GitUrl(checkout), ".");
            rounds.Add(((long)clone["finished_ms"]! - (long)clone["started_ms"]!, MillisecondsSince(began)));
            Directory.Delete(folder, recursive: true);
        }

        return Compare($"the second clone of {Files} files of {wordsInFile} words", "git clone --depth 1", rounds, 1);
    }

    private static IEnumerable<(string Path, string Text)> Sources(int wordsInFile)
    {
        var random = new Random(1);
        string[] words =
            [.. Enumerable.Range(0, 5000).Select(_ => random.GetString("abcdefghijklmnop", random.Next(2, 11)))];
        return Enumerable.Range(0, Files).Select(file =>
            ($"src/{file / 1000}/{file / 20 % 50}/{file}.txt", string.Join(' ', random.GetItems(words, wordsInFile))));
    }
}

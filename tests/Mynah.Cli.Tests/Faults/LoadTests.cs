using static Mynah.Testing.TestWorkflow;

namespace Mynah.Cli.Tests.Faults;

public sealed class LoadTests
{
    [Theory]
    [InlineData(50, 0)]
    [InlineData(50, 1)]
    public async Task PushesAtOnce_GiveAsManyWholePipelines(int pushes, int earlierPushes)
    {
        using var site = new Installation();
        await site.StartServerAsync("--capacity", "4");
        var app = site.Checkout();
        app.Commit(Script("build", "echo $CI_COMMIT_BRANCH $CI_PIPELINE_NUMBER"));
        if (earlierPushes > 0)
        {
            app.Push();
        }

        var failures = Tool.Run(app.Path, "bash", "-c", $$"""
            export GIT_CONFIG_GLOBAL=/dev/null GIT_TERMINAL_PROMPT=0
            for n in $(seq {{pushes}}); do
              said=$(git push origin HEAD:refs/heads/b$n 2>&1) || echo "$said" &
            done
            wait
            """);

        // Each was there by the time that its push returned.
        Assert.Empty(failures);
        var pipelines = await site.Admin.GetAsync(await app.RouteAsync($"/pipelines?perPage={pushes}"));
        var numbers = Enumerable.Range(earlierPushes + 1, pushes).Reverse().ToList();
        Assert.Equal(numbers.Select(number => $"{number}"), pipelines.Each("number"));
        Assert.Equal(Enumerable.Range(1, pushes).Select(n => $"b{n}").Order(), pipelines.Each("branch").Order());
        foreach (var (number, branch) in numbers.Zip(pipelines.Each("branch")))
        {
            await app.AwaitAsync(number, "success");
            Assert.Equal($"{branch} {number}\n", await app.LogAsync(number, "build"));
        }
    }

    [Fact]
    public async Task ReadersThatNeverRead_HoldUpNoBuild()
    {
        // Far more than the buffers of a connection hold.
        const int Bytes = 40_000_000;
        using var site = new Installation();
        await site.StartServerAsync();
        var (app, gate) = (site.Checkout(), site.Gate());
        app.Push(Script("flood", $"{gate.Wait}; yes {new string('x', 999)} | head -c {Bytes}"));
        var step = (await app.PipelineAsync(1)).Step("flood")["id"];
        var stream = $"/api/stream/logs/{await app.IdAsync()}/1/{step}";
        var readers = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ =>
            ApiCaller.Http.SendAsync(site.Admin.Request("GET", stream), HttpCompletionOption.ResponseHeadersRead)));

        gate.Open();

        await app.AwaitAsync(1, "success");
        Assert.Equal(Bytes, (await app.LogAsync(1, "flood")).Length);
        Assert.All(readers, reader => reader.EnsureSuccessStatusCode().Dispose());
    }
}

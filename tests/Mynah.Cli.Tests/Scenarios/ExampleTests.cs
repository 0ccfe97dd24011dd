using System.Text.RegularExpressions;

namespace Mynah.Cli.Tests.Scenarios;

public sealed class ExampleTests : Scenario
{
    [Fact]
    public async Task AllExamples_LintWithoutAWarning() =>
        (await App.RunAsync(["lint", "--strict", .. Directory.GetDirectories(SourceTree.PathOf("examples"))])).Exits(0);

    [Fact]
    public async Task HelloWithoutAnEngine_Greets()
    {
        var run = await App.RunAsync("run", "--json", "--repo", "acme/app", SourceTree.PathOf("examples/hello"));

        Assert.Contains(run.Exits(0).Log, IsGreeting);
    }

    [Fact]
    public async Task HelloInContainers_Greets()
    {
        CopyForTheEngine("hello");

        Assert.Contains((await App.RunAsync("run", "--json", "--backend", "docker")).Exits(0).Log, IsGreeting);
    }

    [Fact]
    public async Task Woodpecker_BuildsTestsDeploysAndCaches()
    {
        CopyForTheEngine("woodpecker");

        var first = await App.RunAsync(
            "run", "--json", "--event", "deployment", "--deploy-target", "staging", "--approve");
        var second = await App.RunAsync("run", "--json", "--step", "index");

        Assert.Contains("<li>welcome</li>", first.Exits(0).Log);
        Assert.Contains("<li>about</li>", first.Log);
        Assert.Contains("uploading 3 pages to staging", first.Log);
        Assert.DoesNotContain("the index came from the cache", first.Log);
        Assert.Contains("the index came from the cache", second.Exits(0).Log);
    }

    [Fact]
    public async Task Crow_ChecksPacksAndPublishes()
    {
        CopyForTheEngine("crow");

        var run = await App.RunAsync(
            "run", "--json", "--tag", "v1.0.0", "--secret", "token=not-a-real-one", "--approve", "--artifacts", "out");

        Assert.Contains("contact is short enough", run.Exits(0).Log);
        Assert.Contains(run.Log, line => Regex.IsMatch(line, "^packed the pages with the digest [0-9a-f]{12}$"));
        Assert.Contains("publishing v1.0.0 with the token ********: dist/pages.tar.gz", run.Log);
        Assert.True(File.Exists($"{App.Root}/out/dist/pages.tar.gz"));
    }

    private static bool IsGreeting(string line) => Regex.IsMatch(line, "^Hello.* app");

    /// <summary>With the tests' own image, since no registry may be in reach.</summary>
    private void CopyForTheEngine(string example)
    {
        App.UseEngine();
        var folder = SourceTree.PathOf($"examples/{example}");
        foreach (var file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            var text = Regex.Replace(File.ReadAllText(file), @"\b(busybox|bash)\b", TestEngine.Shell);
            App.Write(Path.GetRelativePath(folder, file), text);
        }
    }
}

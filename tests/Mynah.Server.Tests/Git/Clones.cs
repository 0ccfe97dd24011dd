using System.Text.Json;
using Mynah.Server.Tests.Triggers.Remotes;

namespace Mynah.Server.Tests.Git;

/// <summary>Workflows that each try one way to clone, and what came of them.</summary>
internal static class Clones
{
    /// <summary>Its clone step is <c>NAME-clone</c>, and the step <c>NAME</c> prints what the command does.</summary>
    public static (string, string) Case(string name, string settings, string command = "true") => (
        $".mynah/{name}.yaml",
        $$"""
        clone:
          {{name}}-clone: {image: woodpeckerci/plugin-git, settings: { {{settings}} } }
        steps:
          {{name}}: {image: sh, commands: [{{JsonSerializer.Serialize($"echo got: $({command})")}}]}
        """);

    /// <summary>Waits for the pipeline, and asserts what a case printed.</summary>
    public static async Task GotAsync(this TestCheckout app, long number, string name, string expected)
    {
        await app.AwaitAsync(number, pipeline => (long)pipeline["finished"]! > 0);
        var log = await app.LogAsync(number, name);
        Assert.True(
            log.Split('\n').Contains($"got: {expected}".Trim()),
            $"{name} should get {expected}: {log} {await app.LogAsync(number, $"{name}-clone")}");
    }

    /// <summary>Waits for the pipeline, and asserts that a case's clone failed, and why.</summary>
    public static async Task FailedAsync(this TestCheckout app, long number, string name, string words)
    {
        var pipeline = await app.AwaitAsync(number, seen => (long)seen["finished"]! > 0);
        Assert.True(pipeline["workflows"]?.AsArray().Count > 0, $"{pipeline}");
        (await app.LogAsync(number, $"{name}-clone")).Has(words);
        Assert.Equal("failure", (string)pipeline.Step($"{name}-clone")["state"]!);
    }
}

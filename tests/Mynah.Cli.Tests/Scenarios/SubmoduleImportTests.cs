namespace Mynah.Cli.Tests.Scenarios;

public sealed class SubmoduleImportTests(SharedServer shared) : ServerScenario(shared)
{
    [Theory]
    [InlineData("lib")]
    [InlineData("vendor/lib")]
    public async Task ImportFromASubmodule_RefusedAlikeHereAndOnAServer(string folder)
    {
        var refusal = $"it is in the submodule \"{folder}\"";
        App.Write($"{folder}/ci/steps.libsonnet", "[{ name: 's', image: 'sh', commands: ['true'] }]");
        App.Write(".mynah/a.jsonnet", $"{{ steps: import '../{folder}/ci/steps.libsonnet' }}");
        App.Write(".gitmodules", $"[submodule \"lib\"]\n\tpath = {folder}\n\turl = ../lib.git\n");
        App.Git("-C", folder, "init", "--quiet");
        App.Git("-C", folder, "add", "--all");
        App.Git("-C", folder, "commit", "--quiet", "--message", "Add steps");

        Push();

        Assert.Contains(refusal, (await Api.GetAsync(await RouteAsync("/pipelines/1")))["errors"]![0]!.Text("message"));
        await FailsAsync("mynah plan", 2, refusal);
        await FailsAsync($"rm -rf {folder}; mkdir {folder}; mynah plan", 2, refusal);
    }
}

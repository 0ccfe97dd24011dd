using System.CommandLine;
using Mynah.Cli.Planning;
using Mynah.Cli.Projects;
using Mynah.Pipelines.Triggers;

namespace Mynah.Cli.Tests.Triggers;

public abstract class TriggerScenario : Scenario
{
    /// <summary>What the options mean in the workplace, without the cost of a process.</summary>
    private protected async Task<Trigger> ReadAsync(params string[] arguments)
    {
        var cancel = TestContext.Current.CancellationToken;
        var command = new Command("run");
        var options = new PipelineOptions(command);
        var project = await Project.FindOneAsync([App.Current], cancel);
        return (await options.RequestAsync(command.Parse(arguments), project, cancel)).Trigger;
    }
}

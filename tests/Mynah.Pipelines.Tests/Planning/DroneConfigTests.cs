using Mynah.Pipelines.Tests.Woodpecker;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Planning;

public sealed class DroneConfigTests
{
    [Theory]
    [InlineData(".drone.yml")]
    [InlineData(".drone.jsonnet")]
    public void OnlyADroneFile_ToldWhatToChange(string name)
    {
        var error = Of((name, "kind: pipeline")).Error();

        Assert.Equal(name, error.Span.File);
        Assert.Contains("Drone", error.Message);
        Assert.Contains(".mynah/NAME.yaml", error.Hint);
    }
}

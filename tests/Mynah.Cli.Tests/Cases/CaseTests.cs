namespace Mynah.Cli.Tests.Cases;

// A class for each file, so that the files run side by side.
public sealed class WoodpeckerCaseTests
{
    public static TheoryData<string> Names => CaseRunner.NamesIn("woodpecker.yaml");

    [Theory]
    [MemberData(nameof(Names))]
    public Task Case_Holds(string name) => CaseRunner.CheckAsync("woodpecker.yaml", name);
}

public sealed class AgolaCaseTests
{
    public static TheoryData<string> Names => CaseRunner.NamesIn("agola.yaml");

    [Theory]
    [MemberData(nameof(Names))]
    public Task Case_Holds(string name) => CaseRunner.CheckAsync("agola.yaml", name);
}

public sealed class ExtensionCaseTests
{
    public static TheoryData<string> Names => CaseRunner.NamesIn("extensions.yaml");

    [Theory]
    [MemberData(nameof(Names))]
    public Task Case_Holds(string name) => CaseRunner.CheckAsync("extensions.yaml", name);
}

public sealed class RoughInputCaseTests
{
    public static TheoryData<string> Names => CaseRunner.NamesIn("rough-input.yaml");

    [Theory]
    [MemberData(nameof(Names))]
    public Task Case_Holds(string name) => CaseRunner.CheckAsync("rough-input.yaml", name);
}

namespace Mynah.Cli.Tests.Cases;

// Classes run side by side, so each file has one, and the longest has two.
public sealed class WoodpeckerCaseTests
{
    public static TheoryData<string> Names => CaseRunner.NamesIn("woodpecker.yaml", ..50);

    [Theory]
    [MemberData(nameof(Names))]
    public Task Case_Holds(string name) => CaseRunner.CheckAsync("woodpecker.yaml", name);
}

public sealed class MoreWoodpeckerCaseTests
{
    public static TheoryData<string> Names => CaseRunner.NamesIn("woodpecker.yaml", 50..);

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

public sealed class TeamCaseTests
{
    public static TheoryData<string> Names => CaseRunner.NamesIn("teams.yaml");

    [Theory]
    [MemberData(nameof(Names))]
    public Task Case_Holds(string name) => CaseRunner.CheckAsync("teams.yaml", name);
}

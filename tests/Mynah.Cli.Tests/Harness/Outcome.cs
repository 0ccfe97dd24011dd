namespace Mynah.Cli.Tests.Harness;

/// <summary>What a call of the program left its caller with.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Errors)
{
    public List<JsonNode> Events =>
        [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    public List<string> Log => [.. OfType("log").Select(line => (string)line["text"]!)];

    /// <summary>The last status of each "workflow" and each "workflow/step".</summary>
    public Dictionary<string, string> Statuses(string type) => OfType(type)
        .GroupBy(change => type == "step" ? $"{change["workflow"]}/{change["step"]}" : $"{change["workflow"]}")
        .ToDictionary(changes => changes.Key, changes => (string)changes.Last()["status"]!);

    public Outcome Exits(int code)
    {
        var end = Output[Math.Max(Output.Length - 2000, 0)..];
        Assert.True(ExitCode == code, $"exit code {ExitCode}, not {code}\n{Errors}\n{end}");
        Assert.DoesNotContain("Unhandled exception", Errors);
        return this;
    }

    public void IsRefused(string message)
    {
        Exits(2);
        Assert.Contains(message, Errors);
        Assert.Empty(Output);
    }

    private IEnumerable<JsonNode> OfType(string type) => Events.Where(node => (string?)node["type"] == type);
}

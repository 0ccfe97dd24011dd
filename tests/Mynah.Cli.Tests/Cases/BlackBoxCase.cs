using System.Collections.Concurrent;
using YamlDotNet.Serialization;
using YamlDotNet.Serialization.NamingConventions;

namespace Mynah.Cli.Tests.Cases;

/// <summary>One item of a YAML file in this folder: a repository, and what <c>mynah run</c> must make of it.</summary>
internal sealed class BlackBoxCase
{
    private static readonly ConcurrentDictionary<string, List<BlackBoxCase>> Loaded = new();

    public string Name { get; set; } = "";

    /// <summary>Committed to a new repository.</summary>
    public Dictionary<string, string> Files { get; set; } = [];

    /// <summary>Written afterwards, and left uncommitted.</summary>
    public Dictionary<string, string> Dirty { get; set; } = [];

    /// <summary>"utf-8", or "utf-8-sig" for a byte-order mark.</summary>
    public string Encoding { get; set; } = "utf-8";

    public string Newline { get; set; } = "\n";

    public List<string> Args { get; set; } = [];

    /// <summary>How many unchecked runs come first.</summary>
    public int Warmup { get; set; }

    public int Exit { get; set; }

    /// <summary>Whole log lines that appear.</summary>
    public List<string> Prints { get; set; } = [];

    /// <summary>Whole log lines that do not.</summary>
    public List<string> Never { get; set; } = [];

    /// <summary>Whole log lines that appear in this order.</summary>
    public List<string> Order { get; set; } = [];

    /// <summary>How many log lines match each pattern.</summary>
    public Dictionary<string, int> Counts { get; set; } = [];

    /// <summary>Text that is nowhere in the output.</summary>
    public List<string> Hides { get; set; } = [];

    /// <summary>Patterns that are found on stderr.</summary>
    public List<string> Stderr { get; set; } = [];

    /// <summary>Final statuses. What is never reported counts as skipped.</summary>
    public Dictionary<string, string> Steps { get; set; } = [];

    public Dictionary<string, string> Workflows { get; set; } = [];

    public static List<BlackBoxCase> In(string file) => Loaded.GetOrAdd(file, Load);

    private static List<BlackBoxCase> Load(string file) => new DeserializerBuilder()
        .WithNamingConvention(LowerCaseNamingConvention.Instance)
        .Build()
        .Deserialize<List<BlackBoxCase>>(File.ReadAllText(SourceTree.PathOf($"tests/Mynah.Cli.Tests/Cases/{file}")));
}

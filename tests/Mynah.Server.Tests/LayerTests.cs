using System.Text.RegularExpressions;

namespace Mynah.Server.Tests;

/// <summary>Holds the server's source to the layers that docs/architecture.md describes.</summary>
public sealed partial class LayerTests
{
    /// <summary>The top-level folders, from the lowest layer to the highest.</summary>
    private static readonly string[][] Layers =
    [
        ["Platform"],
        ["Directory"],
        ["Git", "Secrets", "Logs", "Artifacts"],
        ["Runs"],
        ["Triggers", "Forges", "Dispatch"],
        ["Admin"],
        ["Host"],
    ];

    private static readonly List<Source> Server = ReadServer();

    [Fact]
    public void EveryFile_LiesInALayer_AndItsNamespaceFollowsItsFolder()
    {
        Assert.Equal(Layers.SelectMany(layer => layer).Order(), Server.Select(file => file.Folder).Distinct().Order());
        Assert.All(Server, file => Assert.Contains(
            $"namespace Mynah.Server.{Path.GetDirectoryName(file.Path)!.Replace('/', '.')};",
            file.Code));
    }

    [Fact]
    public void NoFolder_UsesAHigherLayer() => Assert.Equal([], UpwardUses(Server));

    [Fact]
    public void FoldersOfOneLayer_FormNoCycle() => Assert.Equal([], Cycles(Server));

    [Fact]
    public void EachTable_HasOneWriter() => Assert.Equal([], SharedTables(Server));

    [Theory]
    [InlineData("pipelines")]
    [InlineData("workflows")]
    [InlineData("steps")]
    public void RunTables_AreWrittenOnlyByRuns(string table) => Assert.Equal(["Runs"], Writers(Server)[table]);

    /// <summary>A restore and a change of key handle every table alike, so only they compute a table's name.</summary>
    [Fact]
    public void ComputedTableNames_AreWrittenOnlyByBackupsAndResealing() =>
        Assert.Equal(["Admin/Backups", "Platform/Sealing"], GenericWriters(Server));

    [Fact]
    public void Http_AppearsOnlyInRoutesAndPlumbing() => Assert.Equal([], HttpOutsideRoutes(Server));

    [Theory]
    [InlineData("using Mynah.Server.Runs.Lifecycle;")]
    [InlineData("using static Mynah.Server.Runs.Lifecycle.StateCache;")]
    [InlineData("var run = Runs.Lifecycle.PipelineRun.LockAsync(transaction, 1);")]
    [InlineData("var feature = new Runs.RunsFeature();")]
    public void UpwardUse_IsFound(string code) =>
        Assert.Equal(["Logs/New.cs uses Runs"], UpwardUses([.. Server, new("Logs/New.cs", code)]));

    [Fact]
    public void Cycle_IsFound()
    {
        Source[] added =
        [
            new("Git/New.cs", "using Mynah.Server.Secrets;"),
            new("Secrets/New.cs", "using Mynah.Server.Logs;"),
            new("Logs/New.cs", "using Mynah.Server.Git;"),
        ];

        Assert.Equal(["Git", "Secrets", "Logs"], Cycles([.. Server, .. added]));
    }

    [Theory]
    [InlineData("UPDATE steps SET status = 'killed'")]
    [InlineData("INSERT INTO steps VALUES (1)")]
    [InlineData("DELETE FROM\n  steps")]
    public void SecondWriter_IsFound(string sql) =>
        Assert.Equal(["steps: Admin, Runs"], SharedTables([.. Server, new("Admin/New.cs", sql)]));

    [Fact]
    public void ComputedTableName_IsFound() =>
        Assert.Contains("Forges", GenericWriters([.. Server, new("Forges/New.cs", "$\"DELETE FROM {table}\"")]));

    [Theory]
    [InlineData("void Serve(HttpContext context)")]
    [InlineData("return StatusCodes.Status404NotFound;")]
    [InlineData("routes.MapGet(\"/\", Serve);")]
    public void HttpInAFeature_IsFound(string code) => Assert.Equal(
        ["Runs/New.cs"],
        HttpOutsideRoutes([.. Server, new("Runs/New.cs", code), new("Runs/NewRoutes.cs", code)]));

    private static List<string> UpwardUses(List<Source> files) =>
    [
        .. from use in Uses(files)
           where LayerOf(use.Folder) > LayerOf(use.File.Folder)
           select $"{use.File.Path} uses {use.Folder}",
    ];

    /// <summary>Returns the folders that use themselves by way of other folders of their layer.</summary>
    private static List<string> Cycles(List<Source> files)
    {
        var peers = Uses(files)
            .Where(use => LayerOf(use.Folder) == LayerOf(use.File.Folder))
            .ToLookup(use => use.File.Folder, use => use.Folder);
        bool Reaches(string from, string to, HashSet<string> seen) =>
            peers[from].Any(next => next == to || (seen.Add(next) && Reaches(next, to, seen)));

        return [.. Layers.SelectMany(layer => layer).Where(folder => Reaches(folder, folder, []))];
    }

    /// <summary>A file uses another folder by a using directive, or by a name that starts with that folder.</summary>
    private static IEnumerable<(Source File, string Folder)> Uses(List<Source> files)
    {
        var qualified = files
            .SelectMany(file => Declaration().Matches(file.Code)
                .Select(type => type.Groups[1].Value)
                .Append(file.Path.Split('/')[1])
                .Select(name => $"{file.Folder}.{name}"))
            .ToHashSet();
        return files.SelectMany(file => DottedName().Matches(file.Code)
            .Where(name => name.Groups["root"].Success || qualified.Contains(name.Value))
            .Select(name => name.Groups["first"].Value)
            .Where(folder => folder != file.Folder)
            .Distinct()
            .Select(folder => (file, folder)));
    }

    private static List<string> SharedTables(List<Source> files) =>
    [
        .. Writers(files)
            .Where(table => table.Count() > 1)
            .Select(table => $"{table.Key}: {string.Join(", ", table.Order())}"),
    ];

    private static ILookup<string, string> Writers(List<Source> files) => files
        .SelectMany(file => TablesWrittenBy(file).Select(table => (Table: table, file.Folder)))
        .Where(write => write.Table != "{")
        .Distinct()
        .ToLookup(write => write.Table, write => write.Folder);

    private static List<string> GenericWriters(List<Source> files) =>
    [
        .. files
            .Where(file => TablesWrittenBy(file).Contains("{"))
            .Select(file => Path.GetDirectoryName(file.Path)!)
            .Distinct()
            .Order(),
    ];

    private static IEnumerable<string> TablesWrittenBy(Source file) =>
        SqlWrite().Matches(file.Code).Select(write => write.Groups[1].Value);

    private static List<string> HttpOutsideRoutes(List<Source> files) =>
    [
        .. files.Where(file => !MayUseHttp().IsMatch(file.Path) && Http().IsMatch(file.Code)).Select(file => file.Path),
    ];

    private static int LayerOf(string folder) => Array.FindIndex(Layers, layer => layer.Contains(folder));

    private static List<Source> ReadServer()
    {
        var root = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../../src/Mynah.Server"));
        return
        [
            .. new DirectoryInfo(root).EnumerateFiles("*.cs", SearchOption.AllDirectories).Select(file => new Source(
                Path.GetRelativePath(root, file.FullName),
                Comment().Replace(File.ReadAllText(file.FullName), ""))),
        ];
    }

    [GeneratedRegex(@"^ *//.*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    [GeneratedRegex(@"^(?:internal|public)[a-z ]* ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?<![\w.])(?:(?<root>(?:Mynah\.)?Server\.)(?<first>\w+)|(?<first>[A-Z]\w+)\.\w+)")]
    private static partial Regex DottedName();

    [GeneratedRegex(@"\b(?:INSERT\s+INTO|UPDATE|DELETE\s+FROM|COPY)\s+([a-z_]+|\{)")]
    private static partial Regex SqlWrite();

    [GeneratedRegex(@"Routes\.cs$|^Host/|^Platform/Http/")]
    private static partial Regex MayUseHttp();

    /// <summary>ASP.NET Core's types for serving a request. Those for calling other servers are not meant.</summary>
    [GeneratedRegex(
        @"\b(Http(Context|Request|Response|Results|Methods)|StatusCodes|ToStatusCode|TypedResults|IResult"
        + @"|RequestDelegate|FromQuery|AsParameters|Map(Get|Post|Put|Patch|Delete|Methods|Group))\b")]
    private static partial Regex Http();

    /// <param name="Path">The file's path below src/Mynah.Server.</param>
    /// <param name="Code">The file's text without comments.</param>
    private sealed record Source(string Path, string Code)
    {
        public string Folder => Path.Split('/')[0];
    }
}

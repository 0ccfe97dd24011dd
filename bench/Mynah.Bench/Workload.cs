namespace Mynah.Bench;

/// <summary>Some work, as the baseline's scripts and as a config for Mynah.</summary>
/// <param name="Name">The name for <c>--only</c>.</param>
/// <param name="Title">What is measured.</param>
/// <param name="Stages">The scripts of a stage run in parallel.</param>
/// <param name="Target">The highest acceptable ratio to the baseline.</param>
internal sealed record Workload(string Name, string Title, string[][] Stages, double Target)
{
    public static readonly string Line = string.Concat(Enumerable.Repeat("0123456789", 8));

    private const string Timed = "echo @ $EPOCHREALTIME; sleep 1; echo @ $EPOCHREALTIME";

    public static Workload[] All =>
    [
        new("gap", "idle time between two 1 s steps", Serial(6, Timed), 0.04),
        new("short", "20 steps that do nothing", Serial(20, "true"), 0.5),
        new("single", "one step that does nothing", Serial(1, "true"), 1),
        new("log", "a million log lines, masked", Serial(1, $"yes {Line} | head -n 1000000"), 0.25),
        new("plugins", "idle time between two 1 s plugins", Serial(6, Timed), 1) { IsPlugins = true },
        new("parallel", "3 stages of 4 parallel 1 s steps", [.. Enumerable.Repeat(Times(4, "sleep 1"), 3)], 1),
        new("services", "2 services and four 1 s steps", Serial(4, "sleep 1"), 1) { Services = Times(2, "sleep 999") },
        new("agola-gap", "idle time between two 1 s Agola steps", Serial(6, Timed), 1) { IsAgola = true },
        new("agola-short", "20 Agola steps that do nothing", Serial(20, "true"), 1) { IsAgola = true },
    ];

    public string[] Services { get; init; } = [];

    public bool IsPlugins { get; init; }

    public bool IsAgola { get; init; }

    /// <summary>Whether the figure is the time between steps, rather than the total time.</summary>
    public bool IsGap => Stages[0][0] == Timed;

    public (string Path, string Text) Config => IsAgola
        ? (".agola/config.json", Agola().ToJsonString())
        : (".woodpecker/build.yaml", Woodpecker().ToJsonString());

    private static string[] Times(int count, string script) => [.. Enumerable.Repeat(script, count)];

    private static string[][] Serial(int count, string script) => [.. Enumerable.Repeat(Times(1, script), count)];

    private JsonObject Woodpecker() => new()
    {
        ["skip_clone"] = true,
        ["services"] = new JsonArray([.. Services.Select((script, index) => Step($"service-{index}", script))]),
        ["steps"] = new JsonArray([.. Stages.SelectMany(Stage)]),
    };

    private IEnumerable<JsonNode> Stage(string[] scripts, int stage) => scripts.Select((script, index) =>
    {
        var step = Step($"step-{stage}-{index}", script);
        if (scripts.Length > 1)
        {
            var before = stage == 0 ? [] : scripts.Select((_, other) => (JsonNode)$"step-{stage - 1}-{other}");
            step["depends_on"] = new JsonArray([.. before]);
        }

        return step;
    });

    private JsonObject Step(string name, string script) => new()
    {
        ["name"] = name,
        ["image"] = Lab.Image,
        [IsPlugins ? "entrypoint" : "commands"] = IsPlugins ? new JsonArray("sh", "-c", script) : new JsonArray(script),
    };

    private JsonObject Agola()
    {
        var task = new JsonObject
        {
            ["name"] = "task",
            ["runtime"] = new JsonObject { ["containers"] = new JsonArray(new JsonObject { ["image"] = Lab.Image }) },
            ["steps"] = new JsonArray([.. Stages.Select(stage => new JsonObject { ["run"] = stage[0] })]),
        };
        return new() { ["runs"] = new JsonArray(new JsonObject { ["name"] = "run", ["tasks"] = new JsonArray(task) }) };
    }
}

using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Agola;

/// <summary>The defaults that a task passes to its steps.</summary>
/// <param name="Shell">The program and its arguments; empty for the default.</param>
/// <param name="Environment">The variables for commands. They override the container's variables.</param>
/// <param name="KeyEnvironment">The variables for cache keys. Here the container's variables win.</param>
internal sealed record StepDefaults(
    string[] Shell,
    IReadOnlyDictionary<string, Value> Environment,
    IReadOnlyDictionary<string, Value> KeyEnvironment)
{
    public static IReadOnlyDictionary<string, Value> Layer(
        IReadOnlyDictionary<string, Value> below,
        IReadOnlyDictionary<string, Value> above)
    {
        if (above.Count == 0)
        {
            return below;
        }

        var layered = new Dictionary<string, Value>(below);
        foreach (var (name, value) in above)
        {
            layered[name] = value;
        }

        return layered;
    }

    public static string[] SplitShell(string? shell) => shell?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
}

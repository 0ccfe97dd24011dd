using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Agola;

/// <summary>What a task gives each of its steps.</summary>
/// <param name="Shell">The program and its arguments; empty for the default.</param>
/// <param name="Environment">For commands, which inherit the container's beneath it.</param>
/// <param name="KeyEnvironment">For cache keys, where the container's wins.</param>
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

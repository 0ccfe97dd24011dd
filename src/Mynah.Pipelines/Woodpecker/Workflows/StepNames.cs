using Mynah.Pipelines.Woodpecker.Steps;

namespace Mynah.Pipelines.Woodpecker.Workflows;

/// <summary>Makes the names of one workflow's steps unique: <c>x</c>, then <c>x (2)</c>.</summary>
internal sealed class StepNames
{
    // For each name in use, the last suffix number that was tried.
    private readonly Dictionary<string, int> _taken = [];

    public string Unique(string name)
    {
        var unique = name;
        while (!_taken.TryAdd(unique, 1))
        {
            unique = $"{name} ({++_taken[name]})";
        }

        return unique;
    }

    /// <summary>Steps that run get their names first, before earlier steps that are filtered out.</summary>
    public List<StepDefinition> Take(List<StepDefinition> steps, bool renames)
    {
        var named = new List<StepDefinition>(steps);
        foreach (var runs in (bool[])[true, false])
        {
            for (var i = 0; i < steps.Count; i++)
            {
                if (steps[i].Runs == runs && Unique(steps[i].Name) is var name && renames)
                {
                    named[i] = steps[i] with { Step = steps[i].Step with { Name = name } };
                }
            }
        }

        return named;
    }
}

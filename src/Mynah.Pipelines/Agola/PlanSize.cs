using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Agola;

/// <summary>Limits a plan's size. A small config can make a huge plan, because inherited settings are copied.</summary>
internal sealed class PlanSize
{
    private int _workflows;
    private int _steps;
    private long _values;
    private long _characters;

    public void AddWorkflow(SourceSpan source, IReadOnlyList<RegistryLogin> registries)
    {
        Check(++_workflows, Limits.MaxWorkflows, "tasks", source);
        var characters = registries.Sum(login =>
            login.Host.Length + Length(login.Username) + Length(login.Password) + Length(login.Encoded));
        AddCopies(registries.Count, characters, source);
    }

    public void AddStep(Step step, int position)
    {
        Check(position + 1, Limits.MaxStepsInWorkflow, "steps in one task", step.Source);
        Check(++_steps, Limits.MaxSteps, "steps", step.Source);
        var shell = (step.Action as RunInMain)?.Shell ?? [];
        var characters = step.Environment.Sum(variable => variable.Key.Length + Length(variable.Value));
        AddCopies(step.Environment.Count + shell.Count, characters + shell.Sum(word => word.Length), step.Source);
    }

    private void AddCopies(int values, long characters, SourceSpan source)
    {
        Check(_values += values, Limits.MaxPipelineNodes, "values in all tasks and steps", source);
        Check(_characters += characters, Limits.MaxPipelineCharacters, "characters in all tasks and steps", source);
    }

    private static long Length(Value? value) => value?.Parts switch
    {
        [TextPart text] => text.Text.Length,
        [VariablePart variable] => variable.Name.Length,
        _ => 0,
    };

    private static void Check(long count, long limit, string what, SourceSpan source)
    {
        if (count > limit)
        {
            throw new DiagnosticException(Diagnostic.Error(source, $"there are more {what} than the limit of {limit}"));
        }
    }
}

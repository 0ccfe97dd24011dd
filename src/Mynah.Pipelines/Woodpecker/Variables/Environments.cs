using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Woodpecker.Variables;

/// <summary>Decides which variables the containers of one workflow get, and which source wins.</summary>
internal sealed class Environments
{
    private static readonly Dictionary<string, Value> RunTime = new()
    {
        ["CI_WORKSPACE"] = Value.Of(Fact.Workspace),
        ["CI_MACHINE"] = Value.Of(Fact.Machine),
        ["CI_SYSTEM_PLATFORM"] = Value.Of(Fact.Platform),
        ["CI_OUTPUT"] = Value.Of(Fact.OutputFile),
        ["CI_PIPELINE_STATUS"] = Value.Of(Fact.Status),
        ["CI_PIPELINE_FINISHED"] = Value.Of(Fact.Now),
        ["CI_STEP_STATUS"] = Value.Of(Fact.Status),
        ["CI_STEP_STARTED"] = Value.Of(Fact.Now),
        ["CI_STEP_FINISHED"] = Value.Of(Fact.Now),
    };

    // Woodpecker sets these just before a step starts, overriding the file. The file may set any other variable.
    private static readonly string[] Fixed =
        ["CI_MACHINE", "CI_SYSTEM_PLATFORM", "CI_PIPELINE_STATUS", "CI_STEP_STARTED"];

    private readonly Dictionary<string, Value> _shared = new(160);

    // Anyone who can edit the file or start a pipeline controls these, so not every plugin gets them.
    private readonly Dictionary<string, Value> _userVariables = [];

    public Environments(VariableSet variables)
    {
        Add(_shared, variables.Request.GlobalVariables);
        foreach (var (name, variable) in variables.BuiltIn.Concat(variables.OfWorkflow))
        {
            if (variable.Text.Length > 0)
            {
                _shared[name] = Value.Of(variable.Text);
            }
        }

        foreach (var (name, value) in RunTime)
        {
            _shared[name] = value;
        }

        DroneAliases.AddTo(_shared);
        _shared.TryAdd("PULLREQUEST_DRONE_PULL_REQUEST", Value.Of("0"));

        foreach (var (name, variable) in variables.Declared)
        {
            if (!_shared.ContainsKey(name) || IsRunTime(name))
            {
                _userVariables[name] = Value.Of(variable.Text);
            }
        }

        Add(_userVariables, variables.Matrix);
        Add(_userVariables, variables.Request.ManualVariables);
        _userVariables.Remove("CI_WORKSPACE");
    }

    public IReadOnlyDictionary<string, Value> Shared => _shared;

    /// <summary>Whether a variable gets its value only when a step starts.</summary>
    public static bool IsRunTime(string name) =>
        RunTime.ContainsKey(name)
        || name is "CI_STEP_NAME" or "CI_STEP_TYPE" or FailedWorkflows.Variable
        || DroneAliases.SourceOf.ContainsKey(name);

    /// <summary>Returns a step's variables in addition to <see cref="Shared"/>.</summary>
    /// <param name="own">The step's settings and environment.</param>
    /// <param name="withUserVariables">Whether the step gets the matrix, manual and declared variables.</param>
    public Dictionary<string, Value> ForStep(IReadOnlyDictionary<string, Value> own, bool withUserVariables)
    {
        var variables = withUserVariables ? new Dictionary<string, Value>(_userVariables) : [];
        foreach (var (name, value) in own)
        {
            variables[name] = value;
        }

        Array.ForEach(Fixed, name => variables.Remove(name));
        DroneAliases.AddTo(variables);
        return variables;
    }

    private static void Add(Dictionary<string, Value> to, IReadOnlyDictionary<string, string> variables)
    {
        foreach (var (name, text) in variables)
        {
            to[name] = Value.Of(text);
        }
    }
}

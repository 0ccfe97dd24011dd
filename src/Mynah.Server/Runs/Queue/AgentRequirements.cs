using Mynah.Pipelines.Plans;
using Mynah.Protocol.Agents;
using Mynah.Server.Runs.Creation;

namespace Mynah.Server.Runs.Queue;

/// <summary>What a workflow requires of an agent.</summary>
/// <param name="Labels">The accepted values of each label. Includes <c>repo</c>, which a config cannot set.</param>
/// <param name="Organisation">An organisation's own agents run only that organisation's workflows.</param>
/// <param name="NeedsPrivilege">
/// Whether the workflow has a privileged container, and its repository is not trusted.
/// </param>
internal sealed record AgentRequirements(
    IReadOnlyDictionary<string, IReadOnlyList<string>> Labels,
    long Organisation,
    bool NeedsPrivilege)
{
    public static AgentRequirements Of(Workflow workflow, PipelineRequest request)
    {
        var labels = workflow.Labels.Where(label => label.Value.Count > 0).ToDictionary();
        labels["repo"] = [request.Repository.FullName];
        return new AgentRequirements(labels, request.Repository.OrgId, workflow.NeedsPrivilegedRunner);
    }

    /// <summary>
    /// Each required label must match the agent's value or <c>*</c>. An agent with a <c>!label</c> accepts only
    /// workflows that require that label.
    /// </summary>
    public bool AreMetBy(AgentRow agent, AgentFacts facts)
    {
        string? Offered(string name) =>
            facts.Labels.GetValueOrDefault(name) ?? facts.Labels.GetValueOrDefault('!' + name) ?? name switch
            {
                "repo" => "*",
                "platform" => facts.Platform,
                "arch" => facts.Platform.Split('/')[^1],
                "hostname" => facts.Name,
                "agent" => agent.Name,
                "backend" => facts.Backend,
                _ => null,
            };

        return (agent.OrgId ?? Organisation) == Organisation
            && (facts.AllowsPrivileged || !NeedsPrivilege)
            && Labels.All(label => Offered(label.Key) is { } value && (value == "*" || label.Value.Contains(value)))
            && facts.Labels.Keys.All(name => !name.StartsWith('!') || Labels.ContainsKey(name[1..]));
    }

    public override string ToString()
    {
        var labels = string.Join(", ", Labels.Select(label => $"{label.Key}={string.Join('|', label.Value)}"));
        return NeedsPrivilege ? $"{labels} that allows privileged containers" : labels;
    }
}

using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Quantities;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Kubernetes.Specs;

/// <summary>
/// Kubernetes reserves the sum of a pod's requests, but sequential steps need only the largest. So steps are grouped
/// into chains that run one step at a time, and only the largest step in each chain keeps its request.
/// </summary>
internal sealed class ResourceRequests
{
    // Other resources are devices or huge pages, whose request must equal the limit.
    private static readonly string[] Shareable = ["cpu", "memory", "ephemeral-storage"];

    private readonly HashSet<(string Container, string Resource)> _kept = [];

    public ResourceRequests(Workflow workflow, IReadOnlyList<Slot> slots)
    {
        var steps = slots.DistinctBy(slot => slot.Id).Where(slot => Requested(slot).Count > 0).ToList();
        var before = steps.ToDictionary(slot => slot.Id, slot => Ancestry.OfStep(workflow.Steps, slot.Id).ToHashSet());
        bool Precedes(Slot first, Slot second) => !first.IsDetached && before[second.Id].Contains(first.Id);

        foreach (var resource in Shareable)
        {
            // Steps are sorted largest first, so the first step of each chain keeps its request.
            var chains = new List<List<Slot>>();
            foreach (var slot in steps
                .Where(slot => Requested(slot).ContainsKey(resource))
                .OrderByDescending(slot => Quantity.Measure(Requested(slot)[resource])))
            {
                if (chains.Find(chain => chain.All(one => Precedes(one, slot) || Precedes(slot, one))) is { } free)
                {
                    free.Add(slot);
                }
                else
                {
                    chains.Add([slot]);
                    _kept.Add((slot.Name, resource));
                }
            }
        }
    }

    /// <summary>Writes a dropped request as zero, because an omitted request defaults to the limit.</summary>
    public Dictionary<string, string> RequestsOf(Slot slot) => Requested(slot).ToDictionary(
        request => request.Key,
        request => !Shareable.Contains(request.Key) || _kept.Contains((slot.Name, request.Key)) ? request.Value : "0");

    private static Dictionary<string, string> Requested(Slot slot) =>
        slot.Options.Requests.UnionBy(slot.Options.Limits, amount => amount.Key).ToDictionary();
}

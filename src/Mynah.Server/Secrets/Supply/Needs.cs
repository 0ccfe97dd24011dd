using Mynah.Pipelines.Images;
using Mynah.Pipelines.Plans;

namespace Mynah.Server.Secrets.Supply;

/// <param name="Secret">The plan's reference to the secret.</param>
/// <param name="GuardedImage">The step's image, if the step was planned to run nothing else.</param>
internal sealed record SecretUse(SecretPart Secret, string? GuardedImage);

/// <summary>The secrets, variables and registries that a workflow needs, ignoring skipped steps.</summary>
internal sealed record Needs(List<SecretUse> Secrets, HashSet<string> Variables, HashSet<string> RegistryHosts)
{
    public static Needs Of(Workflow workflow)
    {
        var needs = new Needs([], [], []);
        needs.Add(workflow.Environment.Values, guardedImage: null);
        foreach (var login in workflow.Registries)
        {
            needs.Add([login.Username, login.Password, login.Encoded], guardedImage: null);
        }

        foreach (var step in workflow.Steps.Where(step => step.Skip is null))
        {
            var image = ((step.Action as RunContainer)?.Container ?? (step.Action as StartMain)?.Container)?.Image;
            var guardedImage = step.IsGuarded ? image ?? (step.Action as Clone)?.GuardedImage : null;
            needs.Add(step.Environment.Values, guardedImage);
            if (image is not null && ImageName.Parse(image).IsGood(out var name, out _))
            {
                needs.RegistryHosts.Add(name.Registry);
            }
        }

        return needs;
    }

    private void Add(IEnumerable<Value?> values, string? guardedImage)
    {
        var parts = values.SelectMany(value => value?.Parts ?? []).ToList();
        Secrets.AddRange(parts.OfType<SecretPart>().Select(secret => new SecretUse(secret, guardedImage)));
        Variables.UnionWith(parts.OfType<VariablePart>().Select(variable => variable.Name));
    }
}

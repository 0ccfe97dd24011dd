using Mynah.Cli.Projects;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Secrets;

namespace Mynah.Cli.Running;

internal static class MissingSecrets
{
    /// <summary>Refuses a run, before anything starts, if a step that would run lacks a secret.</summary>
    public static void Refuse(Plan plan, SecretSet secrets, Project project)
    {
        var missing = plan.Workflows
            .SelectMany(workflow => workflow.Steps)
            .Where(step => step.Skip is null)
            .SelectMany(step => step.Environment.Values.SelectMany(value => value.Parts).OfType<SecretPart>())
            .Where(secret => !secrets.SecretNames.Contains(secret.Name, SecretPart.Names))
            .ToList();
        if (missing.Count == 0)
        {
            return;
        }

        var diagnostics = new DiagnosticBag();
        foreach (var file in missing.Select(secret => secret.Source.File).Distinct())
        {
            TextFile.Read(project.Files, file, diagnostics);
        }

        foreach (var secret in missing)
        {
            if (secret.Vault is not null)
            {
                var pass = $"pass --secret '{secret.Name}=VALUE', or a --secrets-file with that name";
                diagnostics.Error(secret.Source, "only a server reads secrets from a vault", pass);
                continue;
            }

            var hint = Spelling.Suggest(secret.Name, secrets.SecretNames)
                ?? $"pass --secret {secret.Name}=VALUE, or a --secrets-file";
            diagnostics.Error(secret.Source, $"there is no secret {DiagnosticText.Quote(secret.Name)}", hint);
        }

        throw new RefusalException([.. diagnostics.ToList().Select(project.Relocate)]);
    }
}

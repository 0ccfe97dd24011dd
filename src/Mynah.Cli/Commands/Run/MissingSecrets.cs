using Mynah.Cli.Projects;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Secrets;

namespace Mynah.Cli.Commands;

internal static class MissingSecrets
{
    /// <summary>Throws before the run starts if a step that would run lacks a secret.</summary>
    public static void Refuse(Plan plan, SecretSet secrets, Project project)
    {
        var steps = plan.Workflows.SelectMany(workflow => workflow.Steps).Where(step => step.Skip is null).ToList();
        var tokens = steps
            .SelectMany(IdTokenPart.Of)
            .Where(token => !secrets.SecretNames.Contains(token.Name, SecretPart.Names))
            .ToList();
        var missing = steps
            .SelectMany(step => step.Environment.Values.SelectMany(value => value.Parts).OfType<SecretPart>())
            .Where(secret => !secrets.SecretNames.Contains(secret.Name, SecretPart.Names))
            .ToList();
        if (missing.Count + tokens.Count == 0)
        {
            return;
        }

        var diagnostics = new DiagnosticBag();
        foreach (var file in missing.Select(secret => secret.Source.File).Union(tokens.Select(one => one.Source.File)))
        {
            TextFile.Read(project.Files, file, diagnostics);
        }

        foreach (var token in tokens)
        {
            var pass = $"pass --secret {token.Name}=VALUE as a substitute, or run with --remote";
            diagnostics.Error(token.Source, "only a server signs identity tokens", pass);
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

        throw new InputException([.. diagnostics.ToList().Select(project.Relocate)]);
    }
}

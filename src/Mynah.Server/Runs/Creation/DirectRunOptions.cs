using System.Collections.ObjectModel;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Server.Runs.Creation;

/// <summary>The planning options that replace a repository's settings in a direct run. Stored for restarts.</summary>
internal sealed record DirectRunOptions(
    IReadOnlyList<string> ConfigPaths,
    Selection Selection,
    SettingsFormat PluginSettings,
    bool TakesTurns)
{
    private static readonly DirectRunOptions Whole = new([], new Selection([], []), SettingsFormat.Commas, false);

    /// <summary>
    /// Returns null for an ordinary repository. A direct run's repository always has options, whichever route starts
    /// it.
    /// </summary>
    public static async Task<DirectRunOptions?> OfAsync(DbConnection db, PipelineRequest request)
    {
        if (request.Repository.Source != SourceKind.Direct || request.Direct is not null)
        {
            return request.Direct;
        }

        var stored = await db.ExecuteScalarAsync<string?>(
            "SELECT terms_json FROM direct_runs WHERE pipeline_id = @parent",
            new { parent = request.Parent?.Id ?? 0 });
        return stored is null ? Whole : StoredJson.Read<DirectRunOptions>(stored, RunsJson.Types);
    }

    public Task StoreAsync(Transaction transaction, long pipeline) => transaction.Db.ExecuteAsync(
        "INSERT INTO direct_runs (pipeline_id, terms_json) VALUES (@pipeline, @json)",
        new { pipeline, json = StoredJson.Write(this, RunsJson.Types) });

    /// <summary>Plans the run as untrusted, with the user's variables in place of the server's.</summary>
    public PlanResult Plan(PlanRequest ordinary)
    {
        var isPart = Selection.IsPartial();
        var result = Planner.Plan(ordinary with
        {
            ConfigPaths = ConfigPaths,
            IsDirect = true,
            Policy = ordinary.Policy with { Trust = Trust.None, PluginSettings = PluginSettings },
            GlobalVariables = ordinary.ManualVariables,
            ManualVariables = ReadOnlyDictionary<string, string>.Empty,

            // A partial run needs only the selected steps' secrets, so secrets are checked after the selection.
            Secrets = isPart ? null : ordinary.Secrets,
        });
        if (result.Plan is not { } whole)
        {
            return result;
        }

        if (Selection.FindUnknownName(whole) is var (_, message))
        {
            throw Errors.Invalid(message);
        }

        var plan = Selection.Apply(whole) with { TakesTurns = whole.TakesTurns && TakesTurns };
        return isPart && MissingSecrets(plan, ordinary.Secrets ?? []) is [_, ..] missing
            ? new PlanResult(null, [.. result.Diagnostics, .. missing])
            : new PlanResult(plan, [.. result.Diagnostics, .. Selection.WarnOfMissingArtifacts(whole, plan)]);
    }

    private static List<Diagnostic> MissingSecrets(Plan plan, IReadOnlyList<SecretRule> passed) =>
    [
        .. plan.Workflows
            .SelectMany(workflow => workflow.Steps)
            .Where(step => step.Skip is null)
            .SelectMany(step => step.Environment.Values.SelectMany(value => value.Parts).OfType<SecretPart>())
            .Where(secret => !passed.Any(rule => SecretPart.Names.Equals(rule.Name, secret.Name)))
            .Select(secret =>
                Diagnostic.Error(secret.Source, $"there is no secret {DiagnosticText.Quote(secret.Name)}"))
            .Distinct(),
    ];
}

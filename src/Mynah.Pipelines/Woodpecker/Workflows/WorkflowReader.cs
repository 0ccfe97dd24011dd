using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Conditions;
using Mynah.Pipelines.Woodpecker.Steps;
using Mynah.Pipelines.Woodpecker.Transfers;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Workflows;

/// <summary>Reads the top level of a workflow file after substitution.</summary>
/// <param name="matcher">Matches the filters' patterns.</param>
/// <param name="skipAll">If set, the reason why no workflow of the pipeline runs.</param>
internal sealed class WorkflowReader(Matcher matcher, Skip? skipAll)
{
    public WorkflowDraft Read(YamlMapping root, string fileName, Scope scope)
    {
        var labels = WorkflowOptions.ReadLabels(root, scope);
        var platform = scope.Request.Platform ?? (labels.GetValueOrDefault("platform") is [var only] ? only : "");
        var evaluator = new WhenEvaluator(matcher, platform);

        var result = evaluator.Evaluate(root["when"], scope with { Runs = skipAll is null }, isWorkflow: true);
        var branches = scope.ReadExtension(root["branches"], evaluator.EvaluateBranches);
        var skip = skipAll ?? result.Skip ?? branches;
        scope = scope with { Runs = skip is null };

        var workspace = WorkspaceReader.Read(root["workspace"], scope);
        var skipsClone = scope.Read.Boolean(root["skip_clone"]) ?? false;
        var steps = new StepReader(Section.Steps, workspace, evaluator, scope).Read(FindSteps(root, scope));
        if (!steps.Exists(step => step.Runs) && (scope.Dialect.DropsEmptyWorkflows || skipsClone))
        {
            var first = steps.FirstOrDefault()?.Step.Skip;
            skip ??= new Skip($"every step is filtered out; for the first, {first?.Reason}", first?.Source);
        }

        // Services and caches are not needed if no step runs.
        var serving = scope with { Runs = scope.Runs && steps.Exists(step => step.Runs) };
        var services = new StepReader(Section.Services, workspace, evaluator, serving).Read(root["services"]);
        var caches = serving.ReadExtension(
            root["cache"],
            (entry, inner) => new CacheReader(workspace, inner).Read(entry));
        var cloning = scope with { Runs = skip is null && !skipsClone };
        var clones = new StepReader(Section.Clone, workspace, evaluator, cloning).Read(root["clone"]);

        CheckServiceNames(services, scope);
        WarnOfUnusedKeys(root, scope);
        if (scope.Dialect.HasDeclaredVariables)
        {
            DeclaredVariables.CheckGivenValues(root, serving);
        }

        var name = scope.Variables.OfWorkflow["CI_WORKFLOW_NAME"].Text;
        var workflow = new Workflow
        {
            Name = name,
            Source = SourceSpan.StartOf(root.Span.File),
            Steps = [],
            Skip = skip,
            Labels = labels,
            Approval = ApprovalReader.Read(root, scope),
            Interruptible = scope.ReadExtension(root["interruptible"], (entry, inner) => inner.Read.Boolean(entry)),
            Concurrency = scope.ReadExtension(
                root["concurrency"],
                (entry, inner) => WorkflowOptions.ReadConcurrency(entry, name, inner)),
            PushRefs = serving.ReadExtension(root["permissions"], PermissionsReader.ReadPushRefs),
            Workspace = workspace with { ExtraFolders = caches.ExtraFolders },
        };

        return new WorkflowDraft(workflow, fileName, scope)
        {
            DependsOn = DependsOn.Read(root["depends_on"], scope.Read, needsStrings: false),
            Clones = skipsClone ? [] : clones.Count > 0 ? clones : [ImplicitClone(workflow.Source, workspace, cloning)],
            Accepts = Accepted(WhenEvaluator.ReadStatus(root["runs_on"], scope, isWorkflow: true), result.Status),
            AcceptsSource = (root["runs_on"] ?? root["when"])?.Key.Span ?? workflow.Source,
            Services = services,
            Steps = steps,
            Caches = caches,
            SaveArtifacts = serving.ReadExtension(root["artifacts"], FilePatterns.ReadArtifacts),
        };
    }

    /// <summary>Running on failure means that no dependency succeeded, which includes skipped dependencies.</summary>
    private static Outcomes Accepted(Outcomes? runsOn, Outcomes? status)
    {
        var asked = runsOn is null && status is null ? Outcomes.Success : (runsOn ?? 0) | (status ?? 0);
        return asked.HasFlag(Outcomes.Failure) ? asked | Outcomes.Skipped : asked;
    }

    private static StepDefinition ImplicitClone(SourceSpan source, SharedWorkspace workspace, Scope scope)
    {
        var (action, variables) = CloneSettings.Read(CloneValues.OfImplicitClone(source, scope), workspace, scope);
        var step = new Step { Name = "clone", Source = source, Role = StepRole.Transfer, Action = action };
        return new(step with { Environment = variables }, "clone");
    }

    /// <summary>Also checks the file's keys, because missing steps are usually a misspelt key.</summary>
    private static YamlEntry? FindSteps(YamlMapping root, Scope scope)
    {
        if (root["pipeline"] is { } old)
        {
            var hasBoth = root["steps"] is not null;
            scope.Deprecated(old, hasBoth ? "it is ignored, because there is \"steps\"" : "rename it to \"steps\"");
            if (hasBoth && scope.Dialect.RefusesInvalidExtensions)
            {
                scope.Diagnostics.Error(old.Key.Span, "a workflow can't have both \"pipeline\" and \"steps\"");
            }
        }

        var hasSteps = StepChecks.Has(root, "steps") || StepChecks.Has(root, "pipeline");
        var misspelt = hasSteps ? null : scope.Read.Missing(root, "steps", "the workflow has no steps");
        scope.Read.WarnOfUnknownKeys(root, Keys.Workflow, misspelt);
        return root["steps"] ?? root["pipeline"];
    }

    private static void CheckServiceNames(List<StepDefinition> services, Scope scope)
    {
        var names = new HashSet<string>();
        foreach (var service in services.Where(service => !names.Add(service.Name)))
        {
            var hint = "a service's name is its host name";
            scope.Diagnostics.Error(service.Step.Source, $"two services are named {Quote(service.Name)}", hint);
        }
    }

    private static void WarnOfUnusedKeys(YamlMapping root, Scope scope)
    {
        foreach (var entry in root.Entries)
        {
            switch (entry.Name)
            {
                case "branches":
                    scope.Deprecated(entry, "use \"branch\" under \"when\"");
                    break;
                case "networks" or "volumes":
                    scope.Deprecated(entry, "it is ignored", $"{Quote(entry.Name)} on a workflow");
                    break;
                case "notify":
                    scope.Diagnostics.Warning(entry.Key.Span, "\"notify\" is ignored", "notify from a step");
                    break;
                case "name" when !scope.Dialect.HasWorkflowNames:
                    var message = $"\"name\" is ignored under .{scope.Dialect.Name}";
                    scope.Diagnostics.Warning(entry.Key.Span, message, "the file's name is the workflow's");
                    break;
            }
        }
    }
}

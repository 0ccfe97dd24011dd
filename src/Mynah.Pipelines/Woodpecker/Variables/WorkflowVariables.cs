using System.Globalization;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Woodpecker.Documents;
using Mynah.Pipelines.Woodpecker.Matrices;
using Mynah.Pipelines.Woodpecker.Substitution;
using Mynah.Pipelines.Woodpecker.Workflows;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Variables;

/// <summary>
/// The variables that depend on the file itself. They are read first, because substitution needs them.
/// </summary>
internal static class WorkflowVariables
{
    public static VariableSet Of(Document document, List<Axis> combination, int number, Scope scope)
    {
        var own = new Dictionary<string, Variable>
        {
            ["CI_WORKFLOW_NAME"] = new(document.Name, Origin.System),
            ["CI_WORKFLOW_NUMBER"] = new(number.ToString(CultureInfo.InvariantCulture), Origin.System),
        };

        var raw = document.Raw;
        var variables = scope.Variables with { OfWorkflow = own };
        if (scope.Dialect.SubstitutesWorkspace)
        {
            own["CI_WORKSPACE"] = Checkout(raw, variables, scope);
        }

        if (scope.Dialect.HasDeclaredVariables)
        {
            variables = DeclaredVariables.AddTo(variables, raw, scope.Budget, scope.Diagnostics);
        }

        if (scope.Dialect.SubstitutesWorkspace && raw["workspace"] is not null)
        {
            // The workspace and the workflow's name may each reference the other.
            own["CI_WORKSPACE"] = Checkout(raw, variables, scope);
        }

        var named = combination.Find(
            axis => axis.Name.Equals("NAME", StringComparison.OrdinalIgnoreCase) && axis.Text != "");
        if (scope.Dialect.HasWorkflowNames
            && (named?.Value ?? scope.Read.Scalar(raw["name"])) is { } written
            && Expand(written, variables, scope) is { Text.Length: > 0 } name)
        {
            own["CI_WORKFLOW_NAME"] = Outside(name.Text, name.Origin);
        }

        return variables;
    }

    private static Variable Checkout(YamlMapping raw, VariableSet variables, Scope scope)
    {
        var origin = Origin.System;
        YamlScalar? Part(string key)
        {
            if ((raw["workspace"]?.Value as YamlMapping)?[key]?.Value is not YamlScalar written)
            {
                return null;
            }

            var part = Expand(written, variables, scope);
            origin = part.Origin > origin ? part.Origin : origin;
            return new YamlScalar(written.Span, part.Text, written.Style, ScalarKind.Text) { IsSubstituted = true };
        }

        // Errors in the workspace are reported later, when the workflow is read.
        var workspace = WorkspaceReader.Read(Part("base"), Part("path"), scope with { Runs = false });
        return new Variable(Paths.Join(workspace.Base, workspace.Path), origin);
    }

    private static Variable Expand(YamlScalar scalar, VariableSet variables, Scope scope) =>
        DeclaredVariables.Expand(scalar, new Expander(variables, scope.Budget), variables, scope.Diagnostics);

    /// <summary>
    /// Marks a value as coming from outside the file, so that it stays one scalar even if it has a colon.
    /// </summary>
    private static Variable Outside(string text, Origin origin) =>
        new(text, origin == Origin.File ? Origin.System : origin);
}

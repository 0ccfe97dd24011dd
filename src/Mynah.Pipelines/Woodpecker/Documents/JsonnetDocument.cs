using Mynah.Jsonnet;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Woodpecker.Substitution;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Woodpecker.Workflows;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Documents;

/// <summary>A workflow that Jsonnet generated. It has no source text, so substitution applies to its scalars.</summary>
internal sealed class JsonnetDocument(string name, YamlMapping raw) : Document(name, raw)
{
    // Up to this many files each get the evaluator's full budget. More files share the same total.
    private const int FullBudgets = 5;

    /// <summary>Returns one workflow for an object, or one for each item of an array.</summary>
    public static List<Document> Read(TextFile file, int fileCount, Scope scope)
    {
        var diagnostics = scope.Diagnostics;
        var documents = new List<Document>();
        var root = JsonnetConfig.Evaluate(file, scope.Request.Files, Options(scope, fileCount), diagnostics);
        var items = root is YamlSequence list ? list.Items : root is null ? [] : [root];
        for (var i = 0; i < items.Count; i++)
        {
            if (AsWorkflow(items[i], diagnostics) is { } workflow)
            {
                documents.Add(new JsonnetDocument(NameOf(file.Path) + (items.Count > 1 ? $"-{i}" : ""), workflow));
            }
        }

        return documents;
    }

    public override YamlMapping Substitute(Expander expander, DiagnosticBag diagnostics)
    {
        return (YamlMapping)Copy(Raw);

        YamlNode Copy(YamlNode node) => node switch
        {
            YamlSequence list => new YamlSequence(list.Span, [.. list.Items.Select(Copy)]),
            YamlMapping map => Merges.Merge(
                map.Span,
                [.. map.Entries.Select(entry => new YamlEntry((YamlScalar)Copy(entry.Key), Copy(entry.Value)))]),
            _ => expander.Expand((YamlScalar)node, diagnostics),
        };
    }

    /// <summary>
    /// <c>std.extVar</c> reads the variables that do not depend on the workflow. A built-in variable that does not
    /// apply is empty.
    /// </summary>
    private static JsonnetOptions Options(Scope scope, int fileCount)
    {
        var workspace = WorkspaceReader.Read(null, null, scope);
        var variables = scope.Variables with
        {
            OfWorkflow = new Dictionary<string, Variable>
            {
                ["CI_WORKSPACE"] = new(Paths.Join(workspace.Base, workspace.Path), Origin.System),
                ["CI_WORKFLOW_NUMBER"] = new("0", Origin.System),
            },
        };
        var names = variables.BuiltIn.Keys.Union(variables.Names());
        var whole = JsonnetBudget.Default;
        var shares = Math.Max(fileCount, FullBudgets);
        return new JsonnetOptions
        {
            ExternalVariables =
                [.. names.Select(name =>
                    new JsonnetArgument(name, EscapeMask.Apply(variables.Find(name).Text), false))],
            Budget = whole with
            {
                Steps = whole.Steps * FullBudgets / shares,
                MemoryBytes = whole.MemoryBytes * FullBudgets / shares,
            },
        };
    }
}

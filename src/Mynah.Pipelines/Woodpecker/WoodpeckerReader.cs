using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Conditions;
using Mynah.Pipelines.Woodpecker.Documents;
using Mynah.Pipelines.Woodpecker.Matrices;
using Mynah.Pipelines.Woodpecker.Substitution;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Woodpecker.Workflows;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker;

/// <summary>
/// Reads Woodpecker, Crow and Mynah workflow files. Each file is expanded by its matrix. Each combination is
/// substituted, parsed, validated and filtered. Then the workflows are linked by their dependencies.
/// </summary>
internal sealed class WoodpeckerReader
{
    private readonly PlanRequest _request;
    private readonly NodeReader _read;
    private readonly Budget _budget = new();
    private readonly WorkflowReader _workflows;
    private readonly List<WorkflowDraft> _drafts = [];
    private readonly HashSet<string> _unread = [];
    private readonly Dictionary<string, Dictionary<string, Variable>> _builtIn = [];
    private readonly int _jsonnetFiles;
    private int _running;

    private WoodpeckerReader(PlanRequest request, int jsonnetFiles, DiagnosticBag diagnostics)
    {
        _request = request;
        _jsonnetFiles = jsonnetFiles;
        _read = new NodeReader(diagnostics);
        _workflows = new WorkflowReader(
            new Matcher(request.Trigger.ChangedFiles, _budget),
            request.IsLint ? null : SkipMarker.Find(request.Trigger));
    }

    public static Plan Read(PlanRequest request, IReadOnlyList<ConfigFile> configs, DiagnosticBag diagnostics)
    {
        var reader = new WoodpeckerReader(request, configs.Count(config => config.IsJsonnet), diagnostics);
        foreach (var config in configs)
        {
            reader.Read(config);
        }

        reader.NoteSiblings(configs);
        return WorkflowGraph.Link(reader._drafts, reader._unread, request);
    }

    private void Read(ConfigFile config)
    {
        var dialect = Dialect.Of(config.Kind);
        if (!_builtIn.TryGetValue(dialect.Name, out var builtIn))
        {
            _builtIn[dialect.Name] = builtIn = BuiltInVariables.Of(_request, dialect);
        }

        var shared = new VariableSet(_request, builtIn, new Dictionary<string, string>())
        {
            PrefersManual = dialect.PrefersManualVariables,
        };
        var scope = new Scope(_request, dialect, _read, _budget, shared);
        var before = _drafts.Count;
        foreach (var document in Open(config, scope))
        {
            var matrix = document.Raw["matrix"];
            var combinations = Matrix.Read(matrix, _read, _request.Policy.MaxMatrix, dialect.KeepsEmptyMatrixValues);

            // Charge the budget first, so an oversized matrix is rejected before any work is done.
            var at = matrix?.Key.Span ?? document.Raw.Span;
            _budget.SpendWorkflows(combinations.Count, at);
            _budget.SpendCharacters(document.Size * Math.Max(combinations.Count, 1), at);
            _budget.SpendNodes(document.Raw.Extent.Nodes * Math.Max(combinations.Count, 1), at);
            foreach (var combination in combinations)
            {
                var variables = shared with { Matrix = combination.ToDictionary(axis => axis.Name, axis => axis.Text) };
                Read(document, combination, scope with { Variables = variables });
            }
        }

        if (_drafts.Count == before)
        {
            _unread.Add(Document.NameOf(config.Path));
        }
    }

    private List<Document> Open(ConfigFile config, Scope scope)
    {
        var diagnostics = _read.Diagnostics;
        if (TextFile.Read(_request.Files, config.Path, diagnostics) is not { } file)
        {
            return [];
        }

        _budget.SpendCharacters(file.Text.Length, SourceSpan.StartOf(file.Path));
        if (config.IsJsonnet)
        {
            return JsonnetDocument.Read(file, _jsonnetFiles, scope);
        }

        return YamlDocument.Read(file, diagnostics) is { } document ? [document] : [];
    }

    private void Read(Document document, List<Axis> combination, Scope scope)
    {
        scope = scope with { Variables = WorkflowVariables.Of(document, combination, _running + 1, scope) };
        if (document.Substitute(new Expander(scope.Variables, _budget), scope.Diagnostics) is not { } root)
        {
            return;
        }

        // A substituted value can be an alias, which makes the tree larger than what was charged.
        _budget.SpendNodes(Math.Max(root.Extent.Nodes - document.Raw.Extent.Nodes, 0), root.Span);
        _budget.SpendCharacters(Math.Max(root.Extent.Characters - document.Size, 0), root.Span);

        RepeatedKeys.Check(root, scope.Dialect, scope.Diagnostics);
        var draft = _workflows.Read(root, document.Name, scope);
        _drafts.Add(draft);
        _running += draft.Workflow.Skip is null ? 1 : 0;
    }

    /// <summary>
    /// A user who names one file on the command line wants to run it without the other files in its folder.
    /// </summary>
    private void NoteSiblings(IReadOnlyList<ConfigFile> configs)
    {
        if (_request.ConfigPaths.Count == 0 || !(_request.IsLocal || _request.IsDirect || _request.IsLint))
        {
            return;
        }

        foreach (var folder in configs.Select(config => config.Path[..(config.Path.LastIndexOf('/') + 1)]).Distinct())
        {
            var siblings = ConfigFinder.At(_request.Files, folder.Length > 0 ? folder : "./");
            _unread.UnionWith(siblings.Select(sibling => Document.NameOf(sibling.Path)));
        }
    }
}

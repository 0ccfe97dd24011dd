using System.Text.RegularExpressions;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Logs;

/// <summary>Names a downloaded log, as in <c>acme-shop-12-test-postgres-unit.log</c>.</summary>
internal static partial class LogFileName
{
    private const int MaxPartLength = 40;
    private const int MaxLength = 120;

    public static async Task<string> OfAsync(DbConnection db, Repository repository, Pipeline pipeline, StepRow step)
    {
        var (_, plan, workflows) = await db.RowsOfAsync(pipeline);
        var workflow = workflows.Where(row => row.Id == step.WorkflowId).Select(row => plan.Workflows[row.Position]);
        string[] parts =
        [
            repository.FullName,
            $"{pipeline.Number}",
            .. workflow.SelectMany(planned => planned.Matrix.Select(axis => axis.Value).Prepend(planned.Name)),
        ];
        return $"{Safe(string.Join('-', parts), MaxLength - MaxPartLength)}-{Safe(step.Name, MaxPartLength)}.log";
    }

    private static string Safe(string text, int length) =>
        string.Concat(Separators().Replace(text, "-").Take(length)).Trim('-', '.');

    [GeneratedRegex(@"[^\p{L}\p{Nd}._]+")]
    private static partial Regex Separators();
}

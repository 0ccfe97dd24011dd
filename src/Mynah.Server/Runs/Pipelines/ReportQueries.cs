using Mynah.Pipelines.Reports;

namespace Mynah.Server.Runs.Pipelines;

internal static class ReportQueries
{
    public static Task StoreReportAsync(Transaction transaction, long step, TestReport report) =>
        transaction.Db.ExecuteAsync(
            "INSERT INTO test_reports (step_id, report_json) VALUES (@step, @json) ON CONFLICT (step_id) DO NOTHING",
            new { step, json = StoredJson.Write(report) });

    public static async Task<List<ReportInfo>> ReportsAsync(DbConnection db, long pipeline) =>
        [.. (await RowsAsync(db, pipeline)).Select(row => row.ToInfo())];

    public static async Task<Dictionary<long, TestReport>> ReportsByStepAsync(DbConnection db, long pipeline) =>
        (await RowsAsync(db, pipeline)).ToDictionary(row => row.StepId, row => row.Read());

    private static Task<IEnumerable<ReportRow>> RowsAsync(DbConnection db, long pipeline) =>
        db.QueryAsync<ReportRow>(
            """
            SELECT step_id, workflows.name AS workflow, steps.name AS step, report_json FROM workflows
            JOIN steps ON steps.workflow_id = workflows.id JOIN test_reports ON step_id = steps.id
            WHERE pipeline_id = @pipeline ORDER BY step_id
            """,
            new { pipeline });

    internal sealed record ReportRow(long StepId, string Workflow, string Step, string ReportJson)
    {
        public TestReport Read() => StoredJson.Read<TestReport>(ReportJson);

        public ReportInfo ToInfo()
        {
            var (tests, failed, errors, skipped, seconds, failures, slowest) = Read();
            return new ReportInfo(StepId, Workflow, Step, tests, failed, errors, skipped, seconds, failures, slowest);
        }
    }
}

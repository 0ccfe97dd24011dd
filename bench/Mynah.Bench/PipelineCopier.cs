using Microsoft.Data.Sqlite;

namespace Mynah.Bench;

/// <summary>
/// Copies the one pipeline in a stopped server's database, with its plan, its workflow and its two steps. Running a
/// million would take hours.
/// </summary>
internal static class PipelineCopier
{
    // Rare values go in the oldest pipelines, which a newest-first search reaches last.
    private static readonly Dictionary<string, string> Pipeline = new()
    {
        ["id"] = "n",
        ["number"] = "n",
        ["status"] = "IIF(n % 10 = 3, 'failure', status)",
        ["event"] = "CASE WHEN n = 7 THEN 'deployment' WHEN n < 100 AND n % 10 = 9 THEN 'tag' ELSE event END",
        ["branch"] = "IIF(n % 5 = 1, 'topic-' || (n / 100), branch)",
        ["ref"] = "IIF(n % 5 = 1, 'refs/heads/topic-' || (n / 100), ref)",
        ["author"] = "'author-' || (n / 100)",
        ["created"] = "created - @count + n",
        ["finished"] = "finished - @count + n",
    };

    public static void Multiply(string path, int count)
    {
        using var db = new SqliteConnection($"Data Source={path};Pooling=False;Foreign Keys=False");
        db.Open();
        List<string> Run(string sql)
        {
            using var command = new SqliteCommand(sql, db) { CommandTimeout = 0 };
            command.Parameters.AddWithValue("@count", count);
            using var rows = command.ExecuteReader();
            return [.. rows.Cast<System.Data.IDataRecord>().Select(row => $"{row[0]}")];
        }

        void Copy(string table, Dictionary<string, string> changes)
        {
            var values = Run($"SELECT name FROM pragma_table_info('{table}')")
                .Select(column => changes.GetValueOrDefault(column, column));
            Run($"CREATE TEMP TABLE first_{table} AS SELECT * FROM {table}");
            Run($"""
                WITH RECURSIVE numbers (n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM numbers WHERE n < @count)
                INSERT INTO {table} SELECT {string.Join(", ", values)} FROM numbers CROSS JOIN first_{table}
                """);
        }

        Run("PRAGMA journal_mode = OFF");
        Run("PRAGMA cache_size = -65536");
        Copy("pipelines", Pipeline);
        Copy("pipeline_plans", new() { ["pipeline_id"] = "n" });
        Copy("workflows", new() { ["id"] = "n", ["pipeline_id"] = "n" });
        Copy("steps", new() { ["id"] = "2 * (n - 1) + id", ["workflow_id"] = "n" });
        Run("UPDATE repositories SET last_number = @count");
    }
}

using System.Data.Common;
using Microsoft.Data.Sqlite;
using Mynah.Server.Admin.Importing;
using Mynah.Server.Host;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Data.Postgres;

namespace Mynah.Server.Tests.Admin.Importing;

/// <summary>Woodpecker's database, of the same kind as the test's server has.</summary>
internal sealed class OldInstallation(TestServer server, DatabaseUrl? url)
{
    public string File => server.Folder["woodpecker.sqlite"];

    private string Place => url is null ? File : $"postgres://{url["user"]}@{url["host"]}/{url["dbname"]}";

    /// <summary>
    /// Ada administers it and keeps acme/app, whose id is 42, and Bob may push there. It has a secret at each level.
    /// </summary>
    public static async Task<OldInstallation> MakeAsync(TestServer server, string type, string forge, string remoteId)
    {
        var old = new OldInstallation(server, await server.NewDatabaseAsync());
        await old.RunAsync($$"""
            {{WoodpeckerSchema.Script}}
            INSERT INTO forges VALUES
              (1, '{{type}}', '{{forge}}/', 'client-of-the-tests', 'client-secret-of-the-tests', FALSE, '', NULL, '{}');
            INSERT INTO users (id, forge_id, forge_remote_id, login, email, admin) VALUES
              (1, 1, '101', 'ada', 'ada@example.com', TRUE), (2, 1, '102', 'bob', '', FALSE),
              (3, 1, '', 'eve', '', FALSE);
            INSERT INTO orgs VALUES (1, 1, 'ada', TRUE, FALSE), (7, 1, 'acme', FALSE, FALSE);
            INSERT INTO repos (id, user_id, forge_id, forge_remote_id, org_id, full_name, forge_url, clone, branch,
              timeout, visibility, private, trusted, require_approval, approval_allowed_users, active, allow_pr,
              allow_deploy, config_path, cancel_previous_pipeline_events, netrc_trusted)
            VALUES (42, 1, 1, '{{remoteId}}', 7, 'acme/app', '{{forge}}/acme/app', '{{forge}}/acme/app.git', 'main',
              90, 'private', TRUE, '{"network": false, "volumes": true, "security": false}', 'pull_requests',
              '["dependabot[bot]"]', TRUE, TRUE, FALSE, '', '["push"]', '["acme/hg:1"]');
            INSERT INTO perms VALUES (1, 42, TRUE, TRUE, TRUE, 0), (2, 42, TRUE, TRUE, FALSE, 0);
            INSERT INTO secrets VALUES
              (1, 0, 0, 'everywhere', 'plum-4471', '[]', '["push", "manual"]', NULL),
              (2, 7, 0, 'of_acme', 'pear-5150', NULL, 'null', NULL),
              (3, 0, 42, 'Of_App', 'fig-90210', 'null', '["push", "manual"]', 'for deploying');
            INSERT INTO registries VALUES (1, 0, 42, 'https://index.docker.io/v1/', 'robot', 'quince-77');
            INSERT INTO crons VALUES
              (1, 'nightly', 42, 1, 0, '0 3 1 1 *', 'Europe/Berlin', 1700000000, '', TRUE, '{"A": "b"}')
            """);
        return old;
    }

    /// <summary>One that failed, in the second of its two workflows. Its steps have the ids N1, N2 and N3.</summary>
    public async Task AddPipelineAsync(int number, string sha, string status = "failure")
    {
        await RunAsync($$"""
            INSERT INTO pipelines (id, repo_id, number, author, sender, event, status, created, started, finished,
              "commit", branch, ref, message, forge_url, changed_files, errors, from_fork)
            VALUES ({{number}}, 42, {{number}}, 'bob', 'bob', 'push', '{{status}}', 1700000000, 1700000010, 1700000070,
              '{{sha}}', 'main', 'refs/heads/main', 'Mend the roof', 'javascript:alert(1)', '["a.txt"]',
              '[{"type": "bad_habit", "message": "set an event", "is_warning": true, "data": {"file": "x"} }]', FALSE);
            INSERT INTO workflows (id, pipeline_id, pid, name, state, started, finished, environ) VALUES
              ({{number}}1, {{number}}, 1, 'lint', 'success', 1700000010, 1700000020, 'null'),
              ({{number}}2, {{number}}, 2, 'build', 'failure', 1700000010, 1700000070, '{"GO": "1.24"}');
            INSERT INTO steps (id, pipeline_id, pid, ppid, name, state, exit_code, started, finished, type) VALUES
              ({{number}}1, {{number}}, 3, 1, 'vet', 'success', 0, 1700000010, 1700000020, 'commands'),
              ({{number}}2, {{number}}, 4, 2, 'test', 'failure', 2, 1700000010, 1700000070, 'commands'),
              ({{number}}3, {{number}}, 5, 2, 'ship', 'pending', 0, 0, 0, 'plugin');
            INSERT INTO pipeline_configs VALUES ({{number}}, {{number}})
            """);
        await RunAsync($"INSERT INTO configs VALUES ({number}, 42, '', 'build', @p0)", "steps: []"u8.ToArray());
    }

    public Task AddLineAsync(int step, int line, byte[] text, int type = 0) => RunAsync(
        $"INSERT INTO log_entries VALUES ({(step * 1000) - line}, {step}, {line}, {line}, @p0, 0, {type})",
        text);

    public async Task RunAsync(string sql, params object[] values)
    {
        await using var pool = url is null ? null : new PostgresSource(url);
        await using DbConnection db = pool is null
            ? new SqliteConnection($"Data Source={File};Pooling=False")
            : await pool.OpenAsync();
        await (pool is null ? db.OpenAsync() : Task.CompletedTask);
        await db.RunAsync(sql, values);
    }

    public WoodpeckerImport Import() => new(Place, server.Options);

    /// <summary>With the server stopped meanwhile.</summary>
    public async Task<ImportReport> ImportAsync(Func<WoodpeckerImport, WoodpeckerImport>? change = null)
    {
        await server.StopAsync();
        var report = await (change?.Invoke(Import()) ?? Import()).RunAsync(TestContext.Current.CancellationToken);
        await server.RestartAsync();
        return report;
    }
}

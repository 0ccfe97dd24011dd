namespace Mynah.Testing;

/// <summary>
/// The tables of Woodpecker 3.17 that an import reads, written out from its <c>server/model</c>. Both SQLite and
/// PostgreSQL take it. No real Woodpecker runs in the tests.
/// </summary>
internal static class WoodpeckerSchema
{
    public const string Script = """
        CREATE TABLE forges (id BIGINT PRIMARY KEY, type TEXT, url TEXT, oauth_client_id TEXT, oauth_client_secret TEXT,
          skip_verify BOOLEAN, oauth_host TEXT, orgs JSON, additional_options JSON);
        CREATE TABLE users (id BIGINT PRIMARY KEY, forge_id BIGINT, forge_remote_id TEXT, login TEXT, access_token TEXT,
          refresh_token TEXT, expiry BIGINT, email TEXT, avatar TEXT, admin BOOLEAN, hash TEXT, org_id BIGINT);
        CREATE TABLE orgs (id BIGINT PRIMARY KEY, forge_id BIGINT, name TEXT, is_user BOOLEAN, private BOOLEAN);
        CREATE TABLE repos (id BIGINT PRIMARY KEY, user_id BIGINT, forge_id BIGINT, forge_remote_id TEXT, org_id BIGINT,
          owner TEXT, name TEXT, full_name TEXT, avatar TEXT, forge_url TEXT, clone TEXT, clone_ssh TEXT, branch TEXT,
          pr_enabled BOOLEAN, timeout BIGINT, visibility TEXT, private BOOLEAN, trusted JSON, require_approval TEXT,
          approval_allowed_users JSON, active BOOLEAN, allow_pr BOOLEAN, allow_deploy BOOLEAN, config_path TEXT,
          hash TEXT, cancel_previous_pipeline_events JSON, netrc_trusted JSON, config_extension_endpoint TEXT,
          registry_extension_endpoint TEXT, secret_extension_endpoint TEXT);
        CREATE TABLE perms (user_id BIGINT, repo_id BIGINT, pull BOOLEAN, push BOOLEAN, admin BOOLEAN, synced BIGINT);
        CREATE TABLE secrets (id BIGINT PRIMARY KEY, org_id BIGINT NOT NULL, repo_id BIGINT NOT NULL, name TEXT,
          value TEXT, images JSON, events JSON, note TEXT);
        CREATE TABLE registries (id BIGINT PRIMARY KEY, org_id BIGINT NOT NULL, repo_id BIGINT NOT NULL, address TEXT,
          username TEXT, password TEXT);
        CREATE TABLE crons (id BIGINT PRIMARY KEY, name TEXT, repo_id BIGINT, creator_id BIGINT, next_exec BIGINT,
          schedule TEXT, timezone TEXT, created BIGINT, branch TEXT, enabled BOOLEAN, variables JSON);
        CREATE TABLE agents (id BIGINT PRIMARY KEY, name TEXT, owner_id BIGINT, token TEXT, org_id BIGINT);
        CREATE TABLE pipelines (id BIGINT PRIMARY KEY, repo_id BIGINT, number BIGINT, author TEXT, parent BIGINT,
          event TEXT, event_reason JSON, status TEXT, errors JSON, created BIGINT, updated BIGINT, started BIGINT,
          finished BIGINT, deploy TEXT, deploy_task TEXT, "commit" TEXT, branch TEXT, rerun_count BIGINT, ref TEXT,
          refspec TEXT, avatar TEXT, forge_url TEXT, reviewer TEXT, reviewed BIGINT, cancel_info JSON,
          changed_files TEXT, additional_variables JSON, pr_labels JSON, pr_milestone TEXT, pr_draft BOOLEAN, cron TEXT,
          from_fork BOOLEAN, version TEXT, "release" JSON, tag_title TEXT, title TEXT, message TEXT, "timestamp" BIGINT,
          sender TEXT, email TEXT);
        CREATE TABLE workflows (id BIGINT PRIMARY KEY, pipeline_id BIGINT, pid INTEGER, name TEXT, state TEXT,
          error TEXT, started BIGINT, finished BIGINT, agent_id BIGINT, platform TEXT, environ JSON, axis_id INTEGER);
        CREATE TABLE steps (id BIGINT PRIMARY KEY, uuid TEXT, pipeline_id BIGINT, pid INTEGER, ppid INTEGER, name TEXT,
          state TEXT, error TEXT, failure TEXT, exit_code INTEGER, started BIGINT, finished BIGINT, type TEXT);
        CREATE TABLE log_entries (id BIGINT PRIMARY KEY, step_id BIGINT, "time" BIGINT, line INTEGER, data BYTEA,
          created BIGINT, type INTEGER);
        CREATE TABLE configs (id BIGINT PRIMARY KEY, repo_id BIGINT, hash TEXT, name TEXT, data BYTEA);
        CREATE TABLE pipeline_configs (config_id BIGINT NOT NULL, pipeline_id BIGINT NOT NULL);
        """;
}

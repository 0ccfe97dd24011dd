CREATE TABLE forges (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  type TEXT NOT NULL,
  url TEXT NOT NULL UNIQUE,
  oauth_host TEXT NOT NULL,
  client TEXT NOT NULL,
  sealed_secret BLOB NOT NULL,
  certificates TEXT NOT NULL,
  skips_verification BOOLEAN NOT NULL,
  is_public_only BOOLEAN NOT NULL,
  orgs TEXT NOT NULL,
  is_from_options BOOLEAN NOT NULL
);

-- "sealed_tokens" is null once the forge has revoked them. Whoever replaces them raises "token_version", and holds
-- "renewal_end" while asking the forge, since a refresh token works only once.
CREATE TABLE forge_accounts (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  forge_id BIGINT NOT NULL REFERENCES forges ON DELETE CASCADE,
  user_id BIGINT NOT NULL REFERENCES users ON DELETE CASCADE,
  remote_id TEXT NOT NULL,
  login TEXT NOT NULL,
  is_primary BOOLEAN NOT NULL,
  sealed_tokens BLOB,
  token_version BIGINT NOT NULL DEFAULT 0,
  renewal_end BIGINT NOT NULL DEFAULT 0,
  pause_end BIGINT NOT NULL DEFAULT 0,
  synced BIGINT NOT NULL DEFAULT 0,
  sync_due BIGINT,
  UNIQUE (forge_id, remote_id),
  UNIQUE (user_id, forge_id)
);
CREATE INDEX forge_accounts_by_due ON forge_accounts (sync_due) WHERE sync_due IS NOT NULL;

-- Users who become the forge's user of the same login, when that one first signs in.
CREATE TABLE forge_invitations (
  user_id BIGINT PRIMARY KEY REFERENCES users ON DELETE CASCADE,
  forge_id BIGINT NOT NULL REFERENCES forges ON DELETE CASCADE
);

-- What the forge lets an account do, in a 'repository' or an 'owner', whether or not that is known here.
CREATE TABLE forge_grants (
  account_id BIGINT NOT NULL REFERENCES forge_accounts ON DELETE CASCADE,
  kind TEXT NOT NULL,
  remote_id TEXT NOT NULL,
  role TEXT NOT NULL,
  PRIMARY KEY (account_id, kind, remote_id)
);
CREATE INDEX forge_grants_by_subject ON forge_grants (kind, remote_id);

-- The groups that stand for a forge's users, organisations and groups, with the names last seen there.
CREATE TABLE forge_groups (
  group_id BIGINT PRIMARY KEY REFERENCES project_groups ON DELETE CASCADE,
  forge_id BIGINT NOT NULL REFERENCES forges ON DELETE CASCADE,
  remote_id TEXT NOT NULL,
  name TEXT NOT NULL,
  UNIQUE (forge_id, remote_id)
);

ALTER TABLE repositories ADD COLUMN forge_id BIGINT REFERENCES forges;
ALTER TABLE repositories ADD COLUMN forge_remote_id TEXT NOT NULL DEFAULT '';
ALTER TABLE repositories ADD COLUMN forge_name TEXT NOT NULL DEFAULT '';
ALTER TABLE repositories ADD COLUMN forge_url TEXT NOT NULL DEFAULT '';
ALTER TABLE repositories ADD COLUMN ssh_url TEXT NOT NULL DEFAULT '';
ALTER TABLE repositories ADD COLUMN is_private_on_forge BOOLEAN NOT NULL DEFAULT FALSE;
CREATE UNIQUE INDEX repositories_by_forge ON repositories (forge_id, forge_remote_id) WHERE forge_id IS NOT NULL;

-- "keeper_id" is the user in whose name the server talks to the forge about the repository.
CREATE TABLE forge_links (
  repository_id BIGINT PRIMARY KEY REFERENCES repositories ON DELETE CASCADE,
  keeper_id BIGINT REFERENCES users ON DELETE SET NULL,
  hook_id TEXT NOT NULL DEFAULT '',
  sealed_hook_secret BLOB NOT NULL
);

-- A repository's 'events' or 'statuses' are worked off in order, by the one server that is the backlog's "holder".
CREATE TABLE forge_backlogs (
  repository_id BIGINT NOT NULL REFERENCES repositories ON DELETE CASCADE,
  kind TEXT NOT NULL,
  due BIGINT,
  pokes BIGINT NOT NULL DEFAULT 0,
  holder TEXT NOT NULL DEFAULT '',
  lease_end BIGINT NOT NULL DEFAULT 0,
  failures INTEGER NOT NULL DEFAULT 0,
  last_error TEXT NOT NULL DEFAULT '',
  PRIMARY KEY (repository_id, kind)
);
CREATE INDEX forge_backlogs_by_due ON forge_backlogs (kind, due) WHERE due IS NOT NULL;

-- Once an event is dealt with only its digest stays, by which a redelivery is known.
CREATE TABLE forge_events (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  repository_id BIGINT NOT NULL REFERENCES repositories ON DELETE CASCADE,
  digest TEXT NOT NULL,
  event_json TEXT,
  misses INTEGER NOT NULL DEFAULT 0,
  UNIQUE (repository_id, digest)
);
CREATE INDEX forge_events_waiting ON forge_events (repository_id, id) WHERE event_json IS NOT NULL;

CREATE TABLE forge_statuses (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  repository_id BIGINT NOT NULL REFERENCES repositories ON DELETE CASCADE,
  status_json TEXT NOT NULL
);
CREATE INDEX forge_statuses_by_repository ON forge_statuses (repository_id, id);

-- The commits of pull requests that were approved, or that came from somebody who needs no approval.
CREATE TABLE cleared_commits (
  repository_id BIGINT NOT NULL REFERENCES repositories ON DELETE CASCADE,
  ref TEXT NOT NULL,
  branch TEXT NOT NULL,
  sha TEXT NOT NULL,
  PRIMARY KEY (repository_id, ref, branch, sha)
);

-- A pipeline "is_held" until it is approved as a whole. It has a "status_sha" if a forge is told how it goes, and
-- "reported" is what the forge was told last.
ALTER TABLE pipelines ADD COLUMN is_held BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE pipelines ADD COLUMN status_sha TEXT;
ALTER TABLE pipelines ADD COLUMN deployment_id TEXT NOT NULL DEFAULT '';
ALTER TABLE workflows ADD COLUMN reported TEXT;

-- Times are milliseconds since 1970. A "key" column holds a name in lower case, so that names are unique in any case.

CREATE TABLE settings (
  name TEXT PRIMARY KEY,
  value TEXT NOT NULL
);

CREATE TABLE users (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  login TEXT NOT NULL,
  login_key TEXT NOT NULL UNIQUE,
  email TEXT NOT NULL DEFAULT '',
  avatar_url TEXT NOT NULL DEFAULT '',
  is_admin BOOLEAN NOT NULL DEFAULT FALSE,
  created BIGINT NOT NULL
);

CREATE TABLE tokens (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  user_id BIGINT NOT NULL REFERENCES users ON DELETE CASCADE,
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  hash TEXT NOT NULL UNIQUE,
  created BIGINT NOT NULL,
  expires BIGINT
);
CREATE INDEX tokens_by_user ON tokens (user_id);

-- A group without a parent is an organisation, or a user's own.
CREATE TABLE project_groups (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  parent_id BIGINT REFERENCES project_groups,
  user_id BIGINT REFERENCES users ON DELETE SET NULL,
  path TEXT NOT NULL,
  path_key TEXT NOT NULL UNIQUE,
  visibility TEXT NOT NULL
);
CREATE INDEX groups_by_parent ON project_groups (parent_id);

CREATE TABLE repositories (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  group_id BIGINT NOT NULL REFERENCES project_groups,
  org_id BIGINT NOT NULL REFERENCES project_groups,
  full_name TEXT NOT NULL,
  name_key TEXT NOT NULL UNIQUE,
  source TEXT NOT NULL,
  remote_url TEXT NOT NULL DEFAULT '',
  default_branch TEXT NOT NULL DEFAULT 'main',
  visibility TEXT NOT NULL DEFAULT 'private',
  is_active BOOLEAN NOT NULL DEFAULT TRUE,
  trust INTEGER NOT NULL DEFAULT 0,
  timeout_minutes BIGINT NOT NULL,
  config_file TEXT NOT NULL DEFAULT '',
  allow_pr BOOLEAN NOT NULL DEFAULT TRUE,
  allow_deploy BOOLEAN NOT NULL DEFAULT TRUE,
  cancel_events TEXT NOT NULL DEFAULT 'push,pull_request',
  plugin_settings TEXT NOT NULL DEFAULT 'commas',
  last_number BIGINT NOT NULL DEFAULT 0,
  created BIGINT NOT NULL
);
CREATE INDEX repositories_by_group ON repositories (group_id);

CREATE TABLE group_members (
  group_id BIGINT NOT NULL REFERENCES project_groups ON DELETE CASCADE,
  user_id BIGINT NOT NULL REFERENCES users ON DELETE CASCADE,
  role TEXT NOT NULL,
  PRIMARY KEY (group_id, user_id)
);

CREATE TABLE repository_members (
  repository_id BIGINT NOT NULL REFERENCES repositories ON DELETE CASCADE,
  user_id BIGINT NOT NULL REFERENCES users ON DELETE CASCADE,
  role TEXT NOT NULL,
  PRIMARY KEY (repository_id, user_id)
);

-- It names what it is about in words, so that it outlives that.
CREATE TABLE audit (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  time BIGINT NOT NULL,
  actor TEXT NOT NULL,
  action TEXT NOT NULL,
  subject TEXT NOT NULL,
  detail TEXT NOT NULL
);

-- The branches and tags that pipelines have been started for. Where git has others, a pipeline is owed.
CREATE TABLE seen_refs (
  repository_id BIGINT NOT NULL REFERENCES repositories ON DELETE CASCADE,
  name TEXT NOT NULL,
  sha TEXT NOT NULL,
  PRIMARY KEY (repository_id, name)
);

CREATE TABLE pipelines (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  repository_id BIGINT NOT NULL REFERENCES repositories ON DELETE CASCADE,
  number BIGINT NOT NULL,
  status TEXT NOT NULL,
  event TEXT NOT NULL,
  ref TEXT NOT NULL,
  branch TEXT NOT NULL,
  author TEXT NOT NULL,
  sender TEXT NOT NULL,
  is_fork BOOLEAN NOT NULL,
  takes_turns BOOLEAN NOT NULL,
  trigger_json TEXT NOT NULL,
  variables_json TEXT NOT NULL,
  errors_json TEXT NOT NULL,
  cancel_json TEXT,
  reviewed_by TEXT,
  reviewed BIGINT,
  created BIGINT NOT NULL,
  updated BIGINT NOT NULL,
  started BIGINT,
  finished BIGINT,
  UNIQUE (repository_id, number)
);
CREATE INDEX pipelines_by_branch ON pipelines (repository_id, branch, number);
CREATE INDEX pipelines_unfinished ON pipelines (repository_id, ref, number) WHERE finished IS NULL;
CREATE INDEX pipelines_by_end ON pipelines (finished);

-- What lists of pipelines have no use for. The outline is the plan without its steps.
CREATE TABLE pipeline_plans (
  pipeline_id BIGINT PRIMARY KEY REFERENCES pipelines ON DELETE CASCADE,
  outline_json TEXT NOT NULL,
  uses_outputs BOOLEAN NOT NULL,
  sealed_values BLOB
);

CREATE TABLE pipeline_configs (
  pipeline_id BIGINT NOT NULL REFERENCES pipelines ON DELETE CASCADE,
  name TEXT NOT NULL,
  data BLOB NOT NULL,
  PRIMARY KEY (pipeline_id, name)
);

-- Unless somebody has named it, an agent goes by the name that it gives itself. It has a "session" while it is
-- connected.
CREATE TABLE agents (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  key_hash TEXT NOT NULL UNIQUE,
  has_own_token BOOLEAN NOT NULL,
  owner_id BIGINT,
  org_id BIGINT REFERENCES project_groups ON DELETE CASCADE,
  name TEXT NOT NULL,
  is_named BOOLEAN NOT NULL DEFAULT FALSE,
  facts_json TEXT,
  session TEXT,
  no_schedule BOOLEAN NOT NULL DEFAULT FALSE,
  is_accepting BOOLEAN NOT NULL DEFAULT FALSE,
  created BIGINT NOT NULL,
  updated BIGINT NOT NULL,
  last_contact BIGINT,
  last_work BIGINT
);

-- The queue is the pending workflows with "queued" set. An agent holds one while "lease_hash" is set: it is then
-- pending until the agent claims it, and running afterwards. It is "due" to end at its timeout, or once it is cancelled.
CREATE TABLE workflows (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  pipeline_id BIGINT NOT NULL REFERENCES pipelines ON DELETE CASCADE,
  repository_id BIGINT NOT NULL,
  position INTEGER NOT NULL,
  pid INTEGER NOT NULL,
  name TEXT NOT NULL,
  status TEXT NOT NULL,
  reason TEXT,
  demands_json TEXT NOT NULL,
  concurrency_group TEXT,
  concurrency_limit INTEGER NOT NULL,
  review_deadline BIGINT,
  reviewed_by TEXT,
  reviewed BIGINT,
  kept_from BIGINT,
  queued BIGINT,
  agent_id BIGINT,
  lease_hash TEXT,
  lease_end BIGINT,
  offers INTEGER NOT NULL DEFAULT 0,
  due BIGINT,
  must_stop BOOLEAN NOT NULL DEFAULT FALSE,
  delivered BIGINT NOT NULL DEFAULT 0,
  started BIGINT,
  finished BIGINT,
  UNIQUE (pipeline_id, position)
);
CREATE INDEX workflows_queued ON workflows (id) WHERE status = 'pending' AND queued IS NOT NULL AND lease_hash IS NULL;
CREATE INDEX workflows_held ON workflows (agent_id) WHERE lease_hash IS NOT NULL;
CREATE UNIQUE INDEX workflows_by_lease ON workflows (lease_hash) WHERE lease_hash IS NOT NULL;
CREATE INDEX workflows_in_review ON workflows (review_deadline) WHERE status = 'blocked';

-- Apart from the queue's rows, which change often. The definition goes when the workflow ends.
CREATE TABLE workflow_data (
  workflow_id BIGINT PRIMARY KEY REFERENCES workflows ON DELETE CASCADE,
  definition_json TEXT,
  sealed_outputs BLOB
);

CREATE TABLE steps (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  workflow_id BIGINT NOT NULL REFERENCES workflows ON DELETE CASCADE,
  position INTEGER NOT NULL,
  name TEXT NOT NULL,
  kind TEXT NOT NULL,
  is_filtered BOOLEAN NOT NULL,
  status TEXT NOT NULL,
  exit_code INTEGER,
  reason TEXT,
  started BIGINT,
  finished BIGINT,
  UNIQUE (workflow_id, position)
);

-- A stretch of a log, from a byte offset. The newest are small and held here; they are then rolled into a blob.
CREATE TABLE log_chunks (
  step_id BIGINT NOT NULL REFERENCES steps ON DELETE CASCADE,
  start_byte BIGINT NOT NULL,
  bytes BIGINT NOT NULL,
  start_line BIGINT NOT NULL,
  line_ends BIGINT NOT NULL,
  data BLOB,
  blob_name TEXT,
  PRIMARY KEY (step_id, start_byte)
);
CREATE INDEX log_chunks_by_blob ON log_chunks (blob_name) WHERE blob_name IS NOT NULL;
CREATE INDEX log_chunks_inline ON log_chunks (step_id) WHERE blob_name IS NULL;

-- A restart shares the blobs of the workflows that it keeps, so several rows may name one.
CREATE TABLE artifacts (
  step_id BIGINT PRIMARY KEY REFERENCES steps ON DELETE CASCADE,
  blob_name TEXT NOT NULL,
  bytes BIGINT NOT NULL,
  created BIGINT NOT NULL
);
CREATE INDEX artifacts_by_blob ON artifacts (blob_name);

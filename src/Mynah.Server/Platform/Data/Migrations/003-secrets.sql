-- A column whose name starts with "sealed_" holds what Sealer.Seal made, in any table. A change of key finds the
-- columns by that name.

-- Every key that may have sealed something. It is listed before it seals, and struck off once nothing needs it.
CREATE TABLE encryption_keys (
  id TEXT PRIMARY KEY
);

CREATE TABLE integrations (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  name_key TEXT NOT NULL UNIQUE,
  address TEXT NOT NULL,
  vault_namespace TEXT NOT NULL,
  mount TEXT NOT NULL,
  auth TEXT NOT NULL,
  auth_mount TEXT NOT NULL,
  ca_certificate TEXT NOT NULL,
  sealed_login BLOB NOT NULL
);

-- In the tables below, "scope_key" is "global", "group/ID" or "repo/ID". The two references beside it only make a
-- row go when its owner does. Events and images have commas between.

CREATE TABLE integration_grants (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  integration_id BIGINT NOT NULL REFERENCES integrations ON DELETE CASCADE,
  scope_key TEXT NOT NULL,
  group_id BIGINT REFERENCES project_groups ON DELETE CASCADE,
  repository_id BIGINT REFERENCES repositories ON DELETE CASCADE,
  path TEXT NOT NULL,
  events TEXT NOT NULL,
  images TEXT NOT NULL
);
CREATE INDEX integration_grants_by_scope ON integration_grants (scope_key);

-- A secret has either sealed data or a place in a vault. With one value, its only key is empty.
CREATE TABLE secrets (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  scope_key TEXT NOT NULL,
  group_id BIGINT REFERENCES project_groups ON DELETE CASCADE,
  repository_id BIGINT REFERENCES repositories ON DELETE CASCADE,
  name TEXT NOT NULL,
  name_key TEXT NOT NULL,
  events TEXT NOT NULL,
  images TEXT NOT NULL,
  note TEXT NOT NULL,
  keys_json TEXT,
  sealed_data BLOB,
  integration_id BIGINT REFERENCES integrations,
  vault_path TEXT,
  vault_key TEXT,
  vault_version INTEGER,
  UNIQUE (scope_key, name_key)
);

CREATE TABLE variables (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  scope_key TEXT NOT NULL,
  group_id BIGINT REFERENCES project_groups ON DELETE CASCADE,
  repository_id BIGINT REFERENCES repositories ON DELETE CASCADE,
  name TEXT NOT NULL,
  values_json TEXT NOT NULL,
  UNIQUE (scope_key, name)
);

CREATE TABLE registries (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  scope_key TEXT NOT NULL,
  group_id BIGINT REFERENCES project_groups ON DELETE CASCADE,
  repository_id BIGINT REFERENCES repositories ON DELETE CASCADE,
  address TEXT NOT NULL,
  username TEXT NOT NULL,
  sealed_password BLOB NOT NULL,
  UNIQUE (scope_key, address)
);

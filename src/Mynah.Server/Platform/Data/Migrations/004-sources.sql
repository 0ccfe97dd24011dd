-- How a repository with the source 'remote' is fetched. Its URL is in "repositories".
CREATE TABLE remotes (
  repository_id BIGINT PRIMARY KEY REFERENCES repositories ON DELETE CASCADE,
  poll_seconds INTEGER NOT NULL,
  -- An administrator gave the URL, so its host need not be on the public internet.
  is_vouched_for BOOLEAN NOT NULL,
  sealed_access BLOB NOT NULL,
  hook_hash TEXT NOT NULL UNIQUE,
  sealed_hook BLOB NOT NULL,
  -- When it is fetched next. "pokes" counts the calls for a fetch, so that one during a fetch is not lost.
  due BIGINT,
  pokes BIGINT NOT NULL DEFAULT 0,
  failures INTEGER NOT NULL DEFAULT 0,
  last_fetched BIGINT,
  last_error TEXT NOT NULL DEFAULT ''
);
CREATE INDEX remotes_by_due ON remotes (due) WHERE due IS NOT NULL;

-- The pipelines of "reader_id" may clone "repository_id".
CREATE TABLE repository_readers (
  repository_id BIGINT NOT NULL REFERENCES repositories ON DELETE CASCADE,
  reader_id BIGINT NOT NULL REFERENCES repositories ON DELETE CASCADE,
  PRIMARY KEY (repository_id, reader_id)
);
CREATE INDEX repository_readers_by_reader ON repository_readers (reader_id);

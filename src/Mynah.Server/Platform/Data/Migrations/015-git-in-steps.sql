-- The plugin images, with commas between, that get the repository's git credentials without trust.
ALTER TABLE repositories ADD COLUMN netrc_trusted TEXT NOT NULL DEFAULT '';

-- GitHub's "merge-ref" option.
ALTER TABLE forges ADD COLUMN merges_pull_requests BOOLEAN NOT NULL DEFAULT FALSE;

-- The password with which a workflow's steps reach the server's git. It is valid while the workflow runs on this lease.
CREATE TABLE git_tokens (
  token_hash TEXT PRIMARY KEY,
  workflow_id BIGINT NOT NULL REFERENCES workflows ON DELETE CASCADE,
  lease_hash TEXT NOT NULL,
  push_refs_json TEXT NOT NULL
);
CREATE INDEX git_tokens_by_workflow ON git_tokens (workflow_id);

-- A pipeline that a workflow's push started. "root_id" is the chain's first pipeline, which has no row and is at depth 1.
CREATE TABLE chained_pipelines (
  pipeline_id BIGINT PRIMARY KEY REFERENCES pipelines ON DELETE CASCADE,
  root_id BIGINT NOT NULL,
  depth INTEGER NOT NULL
);
CREATE INDEX chained_pipelines_by_root ON chained_pipelines (root_id);

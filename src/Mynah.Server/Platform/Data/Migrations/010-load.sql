-- Workflows with one "queue_kind" ask the same of an agent and wait for the same concurrency group.
ALTER TABLE workflows ADD COLUMN queue_kind TEXT NOT NULL DEFAULT '';
UPDATE workflows SET queue_kind = CAST(id AS TEXT) WHERE status IN ('pending', 'blocked');
DROP INDEX workflows_queued;
CREATE INDEX workflows_queued ON workflows (queue_kind, id)
  WHERE status = 'pending' AND queued IS NOT NULL AND lease_hash IS NULL;

-- A filter must not have to read a whole history to find that little matches.
CREATE INDEX pipelines_by_status ON pipelines (repository_id, status, number);
CREATE INDEX pipelines_by_event ON pipelines (repository_id, event, number);
CREATE INDEX pipelines_by_author ON pipelines (repository_id, SUBSTR(author, 1, 100), number);
CREATE INDEX pipelines_by_sender ON pipelines (repository_id, sender, number);

-- With "last_number", it says how many pipelines there are without counting them.
ALTER TABLE repositories ADD COLUMN discarded_pipelines BIGINT NOT NULL DEFAULT 0;
UPDATE repositories
SET discarded_pipelines = last_number - (SELECT COUNT(*) FROM pipelines WHERE repository_id = repositories.id);

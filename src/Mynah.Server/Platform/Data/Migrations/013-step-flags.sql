-- The step has "failure: ignore". It is kept here, since a workflow's definition is deleted when the workflow ends.
-- NULL for imported steps, and for those from before this migration.
ALTER TABLE steps ADD COLUMN ignores_failure BOOLEAN;

-- A user has deleted the step's log.
ALTER TABLE steps ADD COLUMN log_deleted BOOLEAN NOT NULL DEFAULT FALSE;

-- A tick is claimed by moving "next_run" on, which is null while the job is disabled.
CREATE TABLE cron_jobs (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  repository_id BIGINT NOT NULL REFERENCES repositories ON DELETE CASCADE,
  creator_id BIGINT REFERENCES users ON DELETE SET NULL,
  name TEXT NOT NULL,
  schedule TEXT NOT NULL,
  time_zone TEXT NOT NULL,
  branch TEXT NOT NULL,
  is_enabled BOOLEAN NOT NULL,
  variables_json TEXT NOT NULL,
  created BIGINT NOT NULL,
  next_run BIGINT,
  last_run BIGINT,
  last_pipeline BIGINT,
  last_error TEXT,
  UNIQUE (repository_id, name)
);
CREATE INDEX cron_jobs_by_next_run ON cron_jobs (next_run);

-- The repositories whose status anybody may see, whatever their visibility.
CREATE TABLE published_badges (
  repository_id BIGINT PRIMARY KEY REFERENCES repositories ON DELETE CASCADE
);

ALTER TABLE pipelines ADD COLUMN logs_expired BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE pipelines ADD COLUMN artifacts_expired BOOLEAN NOT NULL DEFAULT FALSE;
CREATE INDEX pipelines_with_logs ON pipelines (finished) WHERE NOT logs_expired;
CREATE INDEX artifacts_by_age ON artifacts (created);

-- Blobs to delete when they are due, unless a row names them then. A column that keeps a blob alive, and puts it into
-- backups, is always called "blob_name"; so this one is not.
CREATE TABLE discarded_blobs (
  name TEXT PRIMARY KEY,
  due BIGINT NOT NULL
);
CREATE INDEX discarded_blobs_by_due ON discarded_blobs (due);

-- How a direct run was planned, so that a restart runs the same part of the config and no more.
CREATE TABLE direct_runs (
  pipeline_id BIGINT PRIMARY KEY REFERENCES pipelines ON DELETE CASCADE,
  terms_json TEXT NOT NULL
);

-- Keys of what a server may keep in memory: the parsed outline, and the state after the last lifecycle event.
ALTER TABLE pipelines ADD COLUMN outline_hash TEXT;
ALTER TABLE pipelines ADD COLUMN state_tag TEXT;

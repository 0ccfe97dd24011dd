-- The server that has an agent's session, and the greeting that it began with. An agent that fails over may have an
-- earlier greeting on its way to another server, which must then be turned down.
ALTER TABLE agents ADD COLUMN server INTEGER;
ALTER TABLE agents ADD COLUMN process TEXT;
ALTER TABLE agents ADD COLUMN attempt BIGINT NOT NULL DEFAULT 0;

-- An invitation "is_explicit" if an administrator named the forge. Any other ends once its user has a credential.
ALTER TABLE forge_invitations ADD COLUMN is_explicit BOOLEAN NOT NULL DEFAULT FALSE;

-- The accounts and invitations of deleted forges, so that their users can sign in if the forge is added again. An
-- invitation has an empty "remote_id".
CREATE TABLE former_forge_accounts (
  user_id BIGINT NOT NULL REFERENCES users ON DELETE CASCADE,
  forge_url TEXT NOT NULL,
  remote_id TEXT NOT NULL,
  login TEXT NOT NULL,
  is_primary BOOLEAN NOT NULL,
  PRIMARY KEY (user_id, forge_url)
);

-- Agents with the shared secret that were deleted while paused. One that connects again is still paused.
CREATE TABLE deleted_paused_agents (
  key_hash TEXT PRIMARY KEY
);

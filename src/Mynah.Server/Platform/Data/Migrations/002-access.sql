ALTER TABLE repositories ADD COLUMN secrets_for_forks BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE repositories ADD COLUMN require_approval TEXT NOT NULL DEFAULT 'forks';
ALTER TABLE repositories ADD COLUMN approval_allowed_users TEXT NOT NULL DEFAULT '';

-- A session that was started with an API token ends with that token.
ALTER TABLE tokens ADD COLUMN parent_id BIGINT REFERENCES tokens ON DELETE CASCADE;
CREATE INDEX tokens_by_parent ON tokens (parent_id) WHERE parent_id IS NOT NULL;

CREATE UNIQUE INDEX groups_by_user ON project_groups (user_id) WHERE user_id IS NOT NULL;
CREATE INDEX group_members_by_user ON group_members (user_id);
CREATE INDEX repository_members_by_user ON repository_members (user_id);

-- Proposals of actions that take two people. No AR can see one.

-- +goose Up

CALL create_record_table('proposals', 'never');
CREATE INDEX ON proposals (tenant_id, status);

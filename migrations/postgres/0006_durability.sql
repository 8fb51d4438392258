-- What the integrity check last found, and the incidents that it has raised.

-- +goose Up

-- suspect is set when a write is refused for the log's sake, and brings the next check forward.
CREATE TABLE integrity_checks (
    tenant_id  uuid PRIMARY KEY REFERENCES tenants,
    ar_id      uuid CHECK (ar_id IS NULL),
    checked_at timestamptz NOT NULL,
    entries    bigint NOT NULL,
    ok         boolean NOT NULL,
    suspect    boolean NOT NULL DEFAULT false
);
CALL isolate('integrity_checks');

-- An incident is open from a check that fails until one that passes. Its findings
-- name entries and records by number and id, and so hold nothing to erase.
CREATE TABLE incidents (
    tenant_id  uuid NOT NULL REFERENCES tenants,
    id         uuid NOT NULL,
    ar_id      uuid CHECK (ar_id IS NULL),
    opened_at  timestamptz NOT NULL,
    closed_at  timestamptz,
    emailed_at timestamptz,
    summary    text NOT NULL,
    findings   jsonb NOT NULL,
    PRIMARY KEY (tenant_id, id)
);
CREATE UNIQUE INDEX incidents_open ON incidents (tenant_id) WHERE closed_at IS NULL;
CALL isolate('incidents');

-- These records share their ids with access and log events, which far outnumber their own.
CREATE INDEX audit_events_of_accounts ON audit_events (tenant_id, subject_id, subject_type, seq)
    WHERE subject_type IN ('user', 'profile', 'tenant');

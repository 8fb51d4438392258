-- Users' keys are read from the log itself, so a restored log needs nothing beside it.

-- +goose Up

CREATE INDEX audit_events_of_keys ON audit_events (tenant_id, seq)
    WHERE action IN ('auth.enrol-key', 'auth.endorse-key', 'auth.revoke-key');

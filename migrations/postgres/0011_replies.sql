-- The portal's recent replies, and letters that have no link.

-- +goose Up

-- A form that is sent twice gets its first reply again. The request is a MAC, and the
-- reply is sealed, since it may hold recovery codes. It is NULL while it is being made.
CREATE TABLE form_replies (
    tenant_id uuid NOT NULL REFERENCES tenants,
    ar_id     uuid CHECK (ar_id IS NULL),
    request   bytea NOT NULL,
    sealed    bytea,
    until     timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, request)
);
CALL isolate('form_replies');

-- An alert, like a digest, goes with its reader's credentials.
ALTER TABLE outbox DROP link_purpose, DROP reader_id;
ALTER TABLE outbox
    ADD link_purpose text GENERATED ALWAYS AS
        (CASE WHEN purpose NOT IN ('reminder', 'breach-alert', 'proposed') THEN purpose END) STORED,
    ADD reader_id uuid GENERATED ALWAYS AS
        (CASE WHEN purpose IN ('reminder', 'breach-alert', 'proposed') THEN user_id END) STORED,
    ADD FOREIGN KEY (tenant_id, user_id, link_purpose) REFERENCES links ON DELETE CASCADE,
    ADD FOREIGN KEY (tenant_id, reader_id) REFERENCES credentials ON DELETE CASCADE;

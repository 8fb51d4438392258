-- The operator's side: the job queue, the control plane, and what it sets for each tenant.

-- +goose Up

-- River's own migrations fill this.
CREATE SCHEMA river;

CREATE FUNCTION every_tenant() RETURNS uuid[]
    LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp
    RETURN ARRAY(SELECT tenant_id FROM tenants ORDER BY slug);
REVOKE ALL ON ROUTINE every_tenant FROM PUBLIC;

-- The head's MAC covers these and the status, so changing them here alone stops the log.
ALTER TABLE tenants
    ADD withheld      text[] NOT NULL DEFAULT '{}',
    ADD jurisdictions text[] NOT NULL DEFAULT '{}';

-- set_terms is the app's only way to change a tenant, and cannot bring one back.
-- +goose StatementBegin
CREATE FUNCTION set_terms(new_status text, new_withheld text[], new_jurisdictions text[]) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    UPDATE tenants SET status = new_status, withheld = coalesce(new_withheld, '{}'), jurisdictions = coalesce(new_jurisdictions, '{}')
        WHERE tenant_id = current_tenant() AND status <> 'terminated';
    IF NOT FOUND THEN
        RAISE EXCEPTION 'a terminated tenant cannot be changed' USING ERRCODE = 'insufficient_privilege';
    END IF;
END $$;
-- +goose StatementEnd
REVOKE ALL ON ROUTINE set_terms FROM PUBLIC;

-- Read-only. secret_hash is keyed, and covers the environment and the expiry too.
CREATE TABLE api_credentials (
    tenant_id   uuid NOT NULL REFERENCES tenants,
    id          uuid NOT NULL,
    ar_id       uuid CHECK (ar_id IS NULL),
    name        text NOT NULL,
    environment text NOT NULL,
    expires_at  timestamptz NOT NULL,
    secret_hash bytea NOT NULL,
    PRIMARY KEY (tenant_id, id),
    UNIQUE (tenant_id, environment, name)
);
CALL isolate('api_credentials');

-- seq is the export's own entry in the log, which cannot hold the hash of the pack that it ends.
CREATE TABLE export_records (
    tenant_id uuid NOT NULL REFERENCES tenants,
    seq       bigint NOT NULL,
    ar_id     uuid,
    record    bytea NOT NULL,
    mac       bytea NOT NULL
);
CREATE INDEX ON export_records (tenant_id, seq);
CALL isolate('export_records');
CALL make_append_only('export_records');

-- The last day on which each firm was sent its digest of deadlines.
CREATE TABLE reminders (
    tenant_id uuid PRIMARY KEY REFERENCES tenants,
    ar_id     uuid CHECK (ar_id IS NULL),
    sent_on   text NOT NULL
);
CALL isolate('reminders');

-- A digest has no link to go with, so it goes with its reader's credentials.
ALTER TABLE outbox
    DROP CONSTRAINT outbox_tenant_id_user_id_purpose_fkey,
    ADD link_purpose text GENERATED ALWAYS AS (nullif(purpose, 'reminder')) STORED,
    ADD reader_id uuid GENERATED ALWAYS AS (CASE purpose WHEN 'reminder' THEN user_id END) STORED,
    ADD FOREIGN KEY (tenant_id, user_id, link_purpose) REFERENCES links ON DELETE CASCADE,
    ADD FOREIGN KEY (tenant_id, reader_id) REFERENCES credentials ON DELETE CASCADE;

-- What belongs to no tenant.
CREATE SCHEMA control;

-- token_hash is keyed, and covers the name, role and expiry, so editing a row only locks its operator out.
CREATE TABLE control.operators (
    id             uuid PRIMARY KEY,
    name           text NOT NULL UNIQUE,
    role           text NOT NULL,
    expires_at     timestamptz NOT NULL,
    token_hash     bytea,
    totp_sealed    bytea,
    totp_last_step bigint NOT NULL DEFAULT 0,
    failures       int NOT NULL DEFAULT 0,
    failed_at      timestamptz NOT NULL DEFAULT 'epoch'
);

-- Each mac covers its act and the mac before it.
CREATE TABLE control.acts (
    seq bigint PRIMARY KEY,
    act bytea NOT NULL,
    mac bytea NOT NULL
);
CALL make_append_only('control.acts');

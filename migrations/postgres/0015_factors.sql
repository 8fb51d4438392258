-- Passkeys and single sign-on. As with the other tables of access, none of this is evidence.

-- +goose Up

CREATE TABLE sign_in_policies (
    tenant_id       uuid PRIMARY KEY REFERENCES tenants,
    issuer          text NOT NULL,
    client_id       text NOT NULL,
    secret_sealed   bytea NOT NULL,
    sso_required_of text NOT NULL,
    emergency_admin uuid NOT NULL,
    admin_passkeys  boolean NOT NULL,
    ar_id           uuid CHECK (ar_id IS NULL)
);
CALL isolate('sign_in_policies');

-- A user's passkeys, and their identities at the firm's provider. Each is found by a MAC of what
-- names it outside, and is sealed to its user, so that none can be planted or moved.
CREATE TABLE factors (
    tenant_id    uuid NOT NULL,
    id           uuid NOT NULL,
    user_id      uuid NOT NULL,
    ar_id        uuid,
    kind         text NOT NULL CHECK (kind IN ('passkeys', 'identities')),
    -- The issuer and the client's id, apart by a space. Empty for a passkey.
    provider     text NOT NULL,
    lookup       bytea NOT NULL,
    sealed       bytea NOT NULL,
    name         text NOT NULL,
    created_at   timestamptz NOT NULL,
    last_seen_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, id),
    UNIQUE (tenant_id, lookup),
    FOREIGN KEY (tenant_id, user_id) REFERENCES credentials ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, user_id, ar_id) REFERENCES users (tenant_id, id, ar_id)
);
CREATE INDEX ON factors (tenant_id, user_id);
CALL isolate('factors');

CREATE TABLE spent_proofs (
    tenant_id uuid NOT NULL REFERENCES tenants,
    id        text NOT NULL,
    ar_id     uuid CHECK (ar_id IS NULL),
    at        timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, id)
);
CALL isolate('spent_proofs');

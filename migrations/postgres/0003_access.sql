-- What the server needs to let people in. None of it is evidence, and every secret
-- is stored hashed or sealed under a key that is not in the database.

-- +goose Up

CREATE TABLE credentials (
    tenant_id        uuid NOT NULL,
    user_id          uuid NOT NULL,
    ar_id            uuid,
    password_hash    text NOT NULL,
    totp_sealed      bytea,
    totp_last_step   bigint NOT NULL DEFAULT 0,
    recovery_codes   bytea[] NOT NULL DEFAULT '{}',
    step_up_failures int NOT NULL DEFAULT 0,
    PRIMARY KEY (tenant_id, user_id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES users,
    FOREIGN KEY (tenant_id, user_id, ar_id) REFERENCES users (tenant_id, id, ar_id)
);
CALL isolate('credentials');

CREATE TABLE sessions (
    tenant_id    uuid NOT NULL,
    id           uuid NOT NULL,
    user_id      uuid NOT NULL,
    ar_id        uuid,
    secret_hash  bytea NOT NULL,
    client       text NOT NULL,
    created_at   timestamptz NOT NULL,
    last_seen_at timestamptz NOT NULL,
    exports      timestamptz[] NOT NULL DEFAULT '{}',
    PRIMARY KEY (tenant_id, id),
    UNIQUE (tenant_id, secret_hash),
    FOREIGN KEY (tenant_id, user_id) REFERENCES users,
    FOREIGN KEY (tenant_id, user_id, ar_id) REFERENCES users (tenant_id, id, ar_id)
);
CALL isolate('sessions');

CREATE TABLE replicas (
    tenant_id    uuid NOT NULL,
    id           uuid NOT NULL,
    user_id      uuid NOT NULL,
    ar_id        uuid CHECK (ar_id IS NULL),
    secret_hash  bytea NOT NULL,
    name         text NOT NULL,
    created_at   timestamptz NOT NULL,
    last_seen_at timestamptz NOT NULL,
    revoked      boolean NOT NULL DEFAULT false,
    PRIMARY KEY (tenant_id, id),
    UNIQUE (tenant_id, secret_hash),
    FOREIGN KEY (tenant_id, user_id) REFERENCES users
);
CALL isolate('replicas');

-- Keyed by a MAC of the email, known or not, so that a lockout reveals no account.
CREATE TABLE failed_sign_ins (
    tenant_id uuid NOT NULL REFERENCES tenants,
    ar_id     uuid CHECK (ar_id IS NULL),
    email_mac bytea NOT NULL,
    at        timestamptz NOT NULL
);
CREATE INDEX ON failed_sign_ins (tenant_id, email_mac, at);
CALL isolate('failed_sign_ins');

-- The step-ups, by seq, that a terminal action has used.
CREATE TABLE spent_step_ups (
    tenant_id uuid NOT NULL REFERENCES tenants,
    seq       bigint NOT NULL,
    ar_id     uuid CHECK (ar_id IS NULL),
    PRIMARY KEY (tenant_id, seq)
);
CALL isolate('spent_step_ups');

-- The reply to repeat is read from the log, so an erasure leaves no copy here.
CREATE TABLE idempotency_keys (
    tenant_id uuid NOT NULL,
    user_id   uuid NOT NULL,
    key       text NOT NULL,
    ar_id     uuid,
    request   bytea NOT NULL,
    seq       bigint NOT NULL,
    added     int NOT NULL,
    skipped   int NOT NULL,
    at        timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, user_id, key),
    FOREIGN KEY (tenant_id, user_id) REFERENCES users,
    FOREIGN KEY (tenant_id, user_id, ar_id) REFERENCES users (tenant_id, id, ar_id)
);
CALL isolate('idempotency_keys');

-- Invitations and resets.
CREATE TABLE links (
    tenant_id   uuid NOT NULL,
    user_id     uuid NOT NULL,
    purpose     text NOT NULL,
    ar_id       uuid,
    secret_hash bytea NOT NULL,
    issued_at   timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, user_id, purpose),
    UNIQUE (tenant_id, secret_hash),
    FOREIGN KEY (tenant_id, user_id) REFERENCES users,
    FOREIGN KEY (tenant_id, user_id, ar_id) REFERENCES users (tenant_id, id, ar_id)
);
CALL isolate('links');

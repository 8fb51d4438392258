-- Why a firm's writes are stopped: its database may have gone back in time.

-- +goose Up

-- A firm takes no writes while it has a row here. A row holds a signed checkpoint that the
-- log was found to lack. One of size 0 has none: it is a restored backup's, or the operator's own.
CREATE TABLE stops (
    tenant_id  uuid NOT NULL REFERENCES tenants,
    ar_id      uuid CHECK (ar_id IS NULL),
    at         timestamptz NOT NULL,
    size       bigint NOT NULL DEFAULT 0,
    root       bytea NOT NULL DEFAULT '',
    checkpoint bytea NOT NULL DEFAULT '',
    holder     text NOT NULL DEFAULT '',
    remembered boolean NOT NULL DEFAULT false,
    PRIMARY KEY (tenant_id, root)
);
CALL isolate('stops');

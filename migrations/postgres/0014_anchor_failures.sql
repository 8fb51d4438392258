-- +goose Up

-- Each witness or timestamp authority whose last answer was not a signature, for the integrity check.
CREATE TABLE anchor_failures (
    tenant_id uuid NOT NULL REFERENCES tenants,
    party     text NOT NULL,
    ar_id     uuid CHECK (ar_id IS NULL),
    first_at  timestamptz NOT NULL,
    last_at   timestamptz NOT NULL,
    detail    text NOT NULL,
    -- The origin under which a witness has cosigned another history, or ''.
    forked    text NOT NULL,
    PRIMARY KEY (tenant_id, party)
);
CALL isolate('anchor_failures');

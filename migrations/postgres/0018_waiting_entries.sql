-- Sign-ins, syncs and reads that came while an import held the end of the log.

-- +goose Up

-- Whoever next appends to the log moves these into it. Each is sealed to its
-- number and to the head at which it waits, so none can be planted or replayed.
CREATE TABLE waiting_entries (
    tenant_id uuid NOT NULL REFERENCES tenants,
    number    bigint NOT NULL,
    ar_id     uuid,
    sealed    bytea NOT NULL,
    PRIMARY KEY (tenant_id, number)
);
CALL isolate('waiting_entries');

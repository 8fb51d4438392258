-- Letters that wait for the SMTP relay.

-- +goose Up

-- A letter holds a name, an address and a live link, so it is sealed. It goes when
-- its link does: used, withdrawn, expired, or erased with its user.
CREATE TABLE outbox (
    tenant_id uuid NOT NULL,
    user_id   uuid NOT NULL,
    purpose   text NOT NULL,
    ar_id     uuid CHECK (ar_id IS NULL),
    id        uuid NOT NULL,
    sealed    bytea NOT NULL,
    queued_at timestamptz NOT NULL,
    due_at    timestamptz NOT NULL,
    attempts  int NOT NULL DEFAULT 0,
    PRIMARY KEY (tenant_id, user_id, purpose),
    FOREIGN KEY (tenant_id, user_id, purpose) REFERENCES links ON DELETE CASCADE
);
CALL isolate('outbox');

-- The sender must find the tenants that have work without asking each in turn. The
-- function runs as the owner, and gives only ids.
CREATE POLICY directory ON outbox FOR SELECT TO CURRENT_USER USING (true);

CREATE FUNCTION tenants_with_mail(due_by timestamptz) RETURNS uuid[]
    LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp
    RETURN ARRAY(SELECT DISTINCT tenant_id FROM outbox WHERE due_at <= due_by);

REVOKE ALL ON ROUTINE tenants_with_mail FROM PUBLIC;

-- Tenants, their isolation, and the append-only log.

-- +goose Up

-- A pooled connection gives back '' for a setting that an earlier transaction
-- set. Both that and no setting at all must match no row, not raise an error.
--
-- Reading the setting costs far more than a comparison. In plain SQL the function
-- would be inlined and its cost ignored, and a small table scanned with it row by row.
-- +goose StatementBegin
CREATE FUNCTION current_tenant() RETURNS uuid LANGUAGE plpgsql STABLE PARALLEL SAFE COST 100 AS $$
BEGIN
    RETURN nullif(pg_catalog.current_setting('app.tenant_id', true), '')::pg_catalog.uuid;
END $$;
-- +goose StatementEnd

CREATE FUNCTION current_ar() RETURNS uuid LANGUAGE sql STABLE PARALLEL SAFE
    RETURN nullif(current_setting('app.ar_id', true), '')::uuid;

-- isolate puts a table under the one policy. A table with an ar_id column has the
-- AR boundary too: with an AR set, other ARs' rows and the firm's own are hidden.
-- +goose StatementBegin
CREATE PROCEDURE isolate(target regclass) LANGUAGE plpgsql AS $$
DECLARE
    rule text := 'tenant_id = current_tenant()';
BEGIN
    IF EXISTS (SELECT FROM pg_attribute WHERE attrelid = target AND attname = 'ar_id') THEN
        -- Written with OR, this makes the planner expect one row in 200, and sort where it should use an index.
        rule := rule || ' AND coalesce(ar_id = current_ar(), current_ar() IS NULL)';
    END IF;
    EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY', target);
    EXECUTE format('CREATE POLICY tenant_isolation ON %s USING (%s) WITH CHECK (%2$s)', target, rule);
END $$;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME USING ERRCODE = 'insufficient_privilege';
END $$;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE make_append_only(target regclass) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON %s
        FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()', target);
END $$;
-- +goose StatementEnd

CREATE TABLE tenants (
    tenant_id uuid PRIMARY KEY,
    slug      text NOT NULL UNIQUE CHECK (slug ~ '^[a-z0-9][a-z0-9-]{0,62}$'),
    status    text NOT NULL DEFAULT 'active' CHECK (status IN ('active', 'suspended', 'terminated'))
);
CALL isolate('tenants');

-- Signing in, and the daily jobs, must find a tenant before one is set. They go
-- through these two functions, which run as the owner and give only ids.
CREATE POLICY directory ON tenants FOR SELECT TO CURRENT_USER USING (true);

CREATE FUNCTION tenant_by_slug(wanted text) RETURNS uuid
    LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp
    RETURN (SELECT tenant_id FROM tenants WHERE slug = wanted);

CREATE FUNCTION tenant_ids() RETURNS uuid[]
    LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp
    RETURN ARRAY(SELECT tenant_id FROM tenants WHERE status <> 'terminated' ORDER BY slug);

-- The head row, not the newest event, is the lock: two writers can both hold the
-- same newest event and fork the chain. The MAC's key is not in the database.
CREATE TABLE log_heads (
    tenant_id uuid PRIMARY KEY REFERENCES tenants,
    size      bigint NOT NULL,
    last_hash bytea NOT NULL,
    last_at   timestamptz NOT NULL,
    edge      bytea NOT NULL,
    key       text NOT NULL,
    mac       bytea NOT NULL
) WITH (fillfactor = 50);
CALL isolate('log_heads');

-- event, body and client are the exact bytes that were hashed. The other columns
-- repeat the event, for finding it.
CREATE TABLE audit_events (
    tenant_id    uuid NOT NULL REFERENCES tenants,
    seq          bigint NOT NULL CHECK (seq >= 0),
    ar_id        uuid,
    ar_seq       bigint,
    at           timestamptz NOT NULL,
    action       text NOT NULL,
    actor_id     uuid,
    subject_type text NOT NULL,
    subject_id   uuid NOT NULL,
    event        bytea NOT NULL,
    body         bytea,
    client       bytea,
    PRIMARY KEY (tenant_id, seq)
);
CREATE UNIQUE INDEX audit_events_by_ar ON audit_events (tenant_id, ar_id, ar_seq) WHERE ar_id IS NOT NULL;
CREATE INDEX audit_events_by_subject ON audit_events (tenant_id, subject_id, seq);
CREATE INDEX audit_events_by_actor ON audit_events (tenant_id, actor_id, seq) WHERE actor_id IS NOT NULL;
CALL isolate('audit_events');

CREATE TRIGGER append_only
    BEFORE DELETE OR TRUNCATE OR UPDATE OF tenant_id, seq, ar_id, ar_seq, at, action, actor_id, subject_type, subject_id, event
    ON audit_events FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

CREATE TRIGGER only_erasure BEFORE UPDATE ON audit_events FOR EACH ROW
    WHEN (current_setting('app.erasing', true) IS DISTINCT FROM 'on'
        OR NEW.body IS NOT NULL AND NEW.body IS DISTINCT FROM OLD.body
        OR NEW.client IS NOT NULL AND NEW.client IS DISTINCT FROM OLD.client)
    EXECUTE FUNCTION refuse_change();

-- erase_user removes what a user.erase event covers, and can remove nothing else.
-- +goose StatementBegin
CREATE FUNCTION erase_user(cover bigint, bodies bigint[], clients bigint[]) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    erased uuid;
BEGIN
    SELECT subject_id INTO STRICT erased FROM audit_events
        WHERE tenant_id = current_tenant() AND seq = cover AND action = 'user.erase' AND subject_type = 'profile';
    PERFORM set_config('app.erasing', 'on', true);
    UPDATE audit_events SET body = NULL
        WHERE tenant_id = current_tenant() AND seq = ANY (bodies) AND seq < cover AND subject_type = 'profile' AND subject_id = erased;
    UPDATE audit_events SET client = NULL
        WHERE tenant_id = current_tenant() AND seq = ANY (clients) AND seq < cover AND actor_id = erased;
    PERFORM set_config('app.erasing', '', true);
END $$;
-- +goose StatementEnd

REVOKE ALL ON ROUTINE isolate, make_append_only, tenant_by_slug, tenant_ids, erase_user FROM PUBLIC;

-- Witnesses' cosignatures, legal holds, and the only ways in which evidence is deleted by age.

-- +goose Up

-- Each witness's newest cosigned checkpoint, with the edge of its tree, from which
-- the next proof starts. The signature is checked by those who rely on it.
CREATE TABLE cosignatures (
    tenant_id uuid NOT NULL REFERENCES tenants,
    witness   text NOT NULL,
    ar_id     uuid CHECK (ar_id IS NULL),
    size      bigint NOT NULL,
    edge      bytea NOT NULL,
    note      bytea NOT NULL,
    PRIMARY KEY (tenant_id, witness)
);
CALL isolate('cosignatures');

-- Files that a deleted body listed. They wait here, since no transaction reaches the
-- object store, and each goes only if no other body lists it.
CREATE TABLE released_files (
    tenant_id uuid NOT NULL REFERENCES tenants,
    sha256    bytea NOT NULL,
    ar_id     uuid CHECK (ar_id IS NULL),
    PRIMARY KEY (tenant_id, sha256)
);
CALL isolate('released_files');

-- An erased profile is a record too, and its own seven years may outlast its user's.
ALTER TABLE profiles DROP CONSTRAINT profiles_tenant_id_id_fkey;

-- A hold is kept in the log alone, so it survives a restore, and no row can lift it.
CREATE INDEX audit_events_holds ON audit_events (tenant_id, seq) WHERE action IN ('log.hold', 'log.lift-hold');

CREATE FUNCTION on_hold() RETURNS boolean LANGUAGE sql STABLE
    RETURN coalesce((SELECT action = 'log.hold' FROM audit_events
        WHERE tenant_id = current_tenant() AND action IN ('log.hold', 'log.lift-hold') ORDER BY seq DESC LIMIT 1), false);

-- The app's role has no right to delete from an append-only table, so setting this gains it nothing.
-- +goose StatementBegin
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' AND current_setting('app.expiring', true) = 'on' THEN
        RETURN NULL;
    END IF;
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME USING ERRCODE = 'insufficient_privilege';
END $$;
-- +goose StatementEnd

-- The app's role chooses the dates of its entries, so ages are judged by this clock.
CREATE FUNCTION older_than(at timestamptz, age interval) RETURNS boolean LANGUAGE sql STABLE
    RETURN at + age <= now() + interval '1 day';

-- +goose StatementBegin
CREATE PROCEDURE refuse_on_hold() LANGUAGE plpgsql AS $$
BEGIN
    IF current_ar() IS NOT NULL OR on_hold() THEN
        RAISE EXCEPTION 'nothing is deleted under a legal hold, or from within one AR' USING ERRCODE = 'insufficient_privilege';
    END IF;
END $$;
-- +goose StatementEnd

-- sweep_records removes the rows and the parts of the records that the given
-- retention.sweep events cover, and fails if any of them covers nothing.
-- +goose StatementBegin
CREATE FUNCTION sweep_records(target regclass, covers bigint[]) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    cover   audit_events;
    last    audit_events;
    deleted bigint;
BEGIN
    CALL refuse_on_hold();
    IF NOT EXISTS (SELECT FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
        WHERE attrelid = target AND attname = 'record' AND relnamespace = 'public'::regnamespace AND relkind = 'r') THEN
        RAISE EXCEPTION '% holds no records', target USING ERRCODE = 'insufficient_privilege';
    END IF;
    PERFORM set_config('app.erasing', 'on', true), set_config('app.expiring', 'on', true);
    FOR cover IN SELECT * FROM audit_events WHERE tenant_id = current_tenant() AND seq = ANY (covers) LOOP
        SELECT * INTO STRICT last FROM audit_events WHERE tenant_id = cover.tenant_id
            AND subject_id = cover.subject_id AND subject_type = cover.subject_type AND seq < cover.seq ORDER BY seq DESC LIMIT 1;
        EXECUTE format('DELETE FROM %s WHERE tenant_id = $1 AND id = $2 AND seq = $3 AND older_than(updated_at, ''7 years'')', target)
            USING cover.tenant_id, cover.subject_id, last.seq;
        GET DIAGNOSTICS deleted = ROW_COUNT;
        IF deleted <> 1 OR cover.action <> 'retention.sweep' OR NOT older_than(last.at, '7 years')
            OR convert_from(last.event, 'UTF8')::jsonb -> 'final' IS DISTINCT FROM 'true' THEN
            RAISE EXCEPTION 'entry % does not end a record''s retention', cover.seq USING ERRCODE = 'insufficient_privilege';
        END IF;
        UPDATE audit_events SET body = NULL, client = NULL WHERE tenant_id = cover.tenant_id
            AND subject_id = cover.subject_id AND subject_type = cover.subject_type AND seq < cover.seq;
    END LOOP;
    PERFORM set_config('app.erasing', '', true), set_config('app.expiring', '', true);
END $$;
-- +goose StatementEnd

-- prune_parts removes what a log.prune event covers, and can remove nothing else.
-- +goose StatementBegin
CREATE FUNCTION prune_parts(cover bigint, bodies bigint[], clients bigint[]) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    CALL refuse_on_hold();
    IF NOT EXISTS (SELECT FROM audit_events WHERE tenant_id = current_tenant() AND seq = cover AND action = 'log.prune') THEN
        RAISE EXCEPTION 'entry % is not a prune', cover USING ERRCODE = 'insufficient_privilege';
    END IF;
    PERFORM set_config('app.erasing', 'on', true);
    UPDATE audit_events e SET body = NULL
        WHERE tenant_id = current_tenant() AND seq = ANY (bodies) AND seq < cover AND older_than(at, '10 years') AND subject_type <> 'log'
            AND (subject_type = 'access' OR EXISTS (SELECT FROM audit_events newer WHERE newer.tenant_id = e.tenant_id
                AND newer.subject_id = e.subject_id AND newer.subject_type = e.subject_type
                AND newer.seq > e.seq AND newer.seq < cover AND newer.body IS NOT NULL));
    UPDATE audit_events SET client = NULL
        WHERE tenant_id = current_tenant() AND seq = ANY (clients) AND seq < cover AND older_than(at, '10 years');
    PERFORM set_config('app.erasing', '', true);
END $$;
-- +goose StatementEnd

-- purge_tenant removes every row of a tenant that was terminated seven years ago.
-- +goose StatementBegin
CREATE FUNCTION purge_tenant() RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    CALL refuse_on_hold();
    IF NOT EXISTS (SELECT FROM tenants WHERE tenant_id = current_tenant() AND status = 'terminated')
        OR NOT EXISTS (SELECT FROM audit_events WHERE tenant_id = current_tenant() AND subject_id = tenant_id
            AND action = 'service.terminate' AND older_than(at, '7 years')) THEN
        RAISE EXCEPTION 'the tenant was not terminated seven years ago' USING ERRCODE = 'insufficient_privilege';
    END IF;
    PERFORM set_config('app.expiring', 'on', true);
    -- Foreign keys are checked when a statement ends, so within one the order does not matter.
    EXECUTE (SELECT 'WITH ' || string_agg(format('gone_%s AS (DELETE FROM %I WHERE tenant_id = current_tenant())', c.oid, relname), ', ') || ' SELECT'
        FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attname = 'tenant_id'
        WHERE relnamespace = 'public'::regnamespace AND relkind = 'r');
    PERFORM set_config('app.expiring', '', true);
END $$;
-- +goose StatementEnd

REVOKE ALL ON ROUTINE refuse_on_hold, sweep_records, prune_parts, purge_tenant FROM PUBLIC;

-- One table for each kind of record. A row is the record of its last entry, and its
-- MAC, whose key is not in the database, says that the server wrote it.

-- +goose Up

-- ar is 'required' for a kind that belongs to an AR, 'optional' for one that may,
-- 'never' for the firm's own, and 'shared' for what its ARs read too.
-- +goose StatementBegin
CREATE PROCEDURE create_record_table(name text, ar text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($sql$CREATE TABLE %I (
        tenant_id  uuid NOT NULL,
        id         uuid NOT NULL,
        seq        bigint NOT NULL,
        updated_at timestamptz NOT NULL,
        record     jsonb NOT NULL CHECK ((record ->> 'id')::uuid = id),
        mac        bytea,
        status     text GENERATED ALWAYS AS (record ->> 'status') STORED,
        PRIMARY KEY (tenant_id, id))$sql$, name);
    -- A row that must have an AR has a tenant through that, and each foreign key costs a query at every insert.
    IF ar <> 'required' OR name = 'appointed_reps' THEN
        EXECUTE format('ALTER TABLE %I ADD FOREIGN KEY (tenant_id) REFERENCES tenants', name);
    END IF;
    IF ar = 'never' THEN
        EXECUTE format('ALTER TABLE %I ADD ar_id uuid CHECK (ar_id IS NULL)', name);
    ELSIF ar <> 'shared' THEN
        EXECUTE format('ALTER TABLE %I ADD ar_id uuid %s, ADD FOREIGN KEY (tenant_id, ar_id) REFERENCES appointed_reps',
            name, CASE ar WHEN 'required' THEN 'NOT NULL' ELSE '' END);
        EXECUTE format('CREATE INDEX ON %I (tenant_id, ar_id, id)', name);
    END IF;
    CALL isolate(name::regclass);
END $$;
-- +goose StatementEnd
REVOKE ALL ON ROUTINE create_record_table FROM PUBLIC;

CALL create_record_table('firms', 'shared');
CREATE POLICY ars_only_read ON firms AS RESTRICTIVE USING (true) WITH CHECK (current_ar() IS NULL);

CALL create_record_table('appointed_reps', 'required');
ALTER TABLE appointed_reps ADD CHECK (ar_id = id);

CALL create_record_table('users', 'optional');
-- Foreign keys ignore row-level security. Through this one, an AR's row can name only its own users.
ALTER TABLE users ADD UNIQUE (tenant_id, id, ar_id);

CALL create_record_table('profiles', 'never');
ALTER TABLE profiles
    ADD email text GENERATED ALWAYS AS (nullif(record ->> 'email', '')) STORED,
    ADD CONSTRAINT profiles_email UNIQUE (tenant_id, email),
    ADD FOREIGN KEY (tenant_id, id) REFERENCES users;

CALL create_record_table('smf_holders', 'never');
CALL create_record_table('breaches', 'required');
CALL create_record_table('rubrics', 'never');
CALL create_record_table('reviews', 'required');
CALL create_record_table('mi_returns', 'required');
CALL create_record_table('annual_reviews', 'required');
CALL create_record_table('conduct_events', 'required');

CALL create_record_table('risk_scores', 'required');
CALL make_append_only('risk_scores');

-- Actions, addenda, agreements and people, and approvals of work on one AR.

-- +goose Up

-- A confidential record has no ar_id, so the policy hides it from every AR.
CALL create_record_table('actions', 'optional');
CALL create_record_table('addenda', 'optional');
CALL create_record_table('agreements', 'optional');
CALL create_record_table('people', 'required');

ALTER TABLE approvals DROP CONSTRAINT approvals_ar_id_check, ADD FOREIGN KEY (tenant_id, ar_id) REFERENCES appointed_reps;
CREATE INDEX ON approvals (tenant_id, ar_id, id);

-- Notices to regulators, the governing body's approvals, and the principal's own breaches.

-- +goose Up

-- A breach with no AR is the principal's own, and the policy hides it from every AR.
-- Its tenant no longer follows from its AR, so it needs a foreign key of its own.
ALTER TABLE breaches ALTER ar_id DROP NOT NULL, ADD FOREIGN KEY (tenant_id) REFERENCES tenants;

CALL create_record_table('notices', 'optional');
CALL create_record_table('approvals', 'never');

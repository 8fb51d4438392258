-- The ledger, the risk register, the controls and the calendar.

-- +goose Up

CALL create_record_table('ledger_entries', 'required');
ALTER TABLE ledger_entries
    ADD tx_id    text   GENERATED ALWAYS AS (record ->> 'txId') STORED,
    ADD kind     text   GENERATED ALWAYS AS (record ->> 'kind') STORED,
    ADD pence    bigint GENERATED ALWAYS AS ((record ->> 'pence')::bigint) STORED,
    ADD currency text   GENERATED ALWAYS AS (record ->> 'currency') STORED,
    ADD reverses text   GENERATED ALWAYS AS (record ->> 'reverses') STORED,
    ADD CONSTRAINT ledger_entries_once UNIQUE (tenant_id, ar_id, currency, tx_id),
    ADD CONSTRAINT ledger_entries_reversed_once UNIQUE (tenant_id, ar_id, currency, reverses);
CALL make_append_only('ledger_entries');

-- Totals are never stored. The view runs as its reader, so row-level security
-- bounds it. A row with no AR is the total of all that the reader may see.
CREATE VIEW ledger_exposure WITH (security_invoker = true) AS
SELECT ar_id AS of_ar, currency, count(*) AS entries,
    coalesce(sum(pence) FILTER (WHERE kind = 'regulated-revenue'), 0)       AS regulated_revenue,
    coalesce(sum(pence) FILTER (WHERE kind = 'other-financial-revenue'), 0) AS other_financial_revenue,
    coalesce(sum(pence) FILTER (WHERE kind = 'non-financial-revenue'), 0)   AS non_financial_revenue,
    coalesce(sum(pence) FILTER (WHERE kind = 'commission'), 0)              AS commission,
    coalesce(sum(pence) FILTER (WHERE kind = 'redress'), 0)                 AS redress
FROM ledger_entries
GROUP BY GROUPING SETS ((currency, ar_id), (currency));

CALL create_record_table('risks', 'never');
CALL create_record_table('controls', 'never');
CALL create_record_table('calendar_items', 'never');

-- Letters that did not reach their users, for a firm's admins to see.

-- +goose Up

-- A row outlasts its letter and its link, and goes when a letter for the same
-- purpose is delivered. It holds no name, no address and none of the relay's words.
CREATE TABLE undelivered (
    tenant_id uuid NOT NULL,
    user_id   uuid NOT NULL,
    purpose   text NOT NULL,
    ar_id     uuid CHECK (ar_id IS NULL),
    at        timestamptz NOT NULL,
    reason    text NOT NULL,
    PRIMARY KEY (tenant_id, user_id, purpose),
    FOREIGN KEY (tenant_id, user_id) REFERENCES users ON DELETE CASCADE
);
CALL isolate('undelivered');

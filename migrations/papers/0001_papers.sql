-- A reviewer's working papers. Each paper is JSON, of a type that its kind names.

CREATE TABLE papers (
    id    BLOB PRIMARY KEY,
    kind  TEXT NOT NULL,
    paper BLOB NOT NULL,
    -- The SHA-256 of paper. The file's encryption does not detect damage.
    sum   BLOB NOT NULL
) STRICT;
CREATE INDEX papers_by_kind ON papers (kind, id);

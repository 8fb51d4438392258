-- A reviewer's working papers. Each paper is JSON, of a type that its kind names.
-- There is no index on kind: damage to one could hide a paper without a sign.

CREATE TABLE papers (
    id    BLOB PRIMARY KEY,
    kind  TEXT NOT NULL,
    paper BLOB NOT NULL,
    -- The SHA-256 of id, kind and paper. The file's encryption does not detect damage.
    sum   BLOB NOT NULL
) STRICT;

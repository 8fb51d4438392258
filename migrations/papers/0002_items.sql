-- The papers become a list that only grows: each row is one version of one paper.
-- A row from before has an empty stamp, so its sum stays true.

CREATE TABLE items (
    -- The paper's id, which all its versions share.
    id    BLOB NOT NULL,
    kind  TEXT NOT NULL,
    paper BLOB NOT NULL,
    -- JSON: who wrote this version, when, and which versions it replaces.
    stamp BLOB NOT NULL,
    -- The SHA-256 of the four columns above. It names the version.
    sum   BLOB NOT NULL,
    PRIMARY KEY (id, sum)
) STRICT;

-- Each write asks whether the papers are sealed.
CREATE INDEX seals ON items (kind) WHERE kind = 'seal';

INSERT INTO items SELECT id, kind, paper, x'', sum FROM papers NOT INDEXED;
DROP TABLE papers;

-- Who writes at this computer. It is no paper, and is never merged.
CREATE TABLE author (
    only INTEGER PRIMARY KEY CHECK (only = 1),
    name TEXT NOT NULL
) STRICT;

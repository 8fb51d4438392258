-- A laptop's copy of one firm's log.

-- One row of JSON: the pinned key, the last verified checkpoint, and how to sync.
CREATE TABLE state (
    one   INTEGER PRIMARY KEY CHECK (one = 1),
    state BLOB NOT NULL
) STRICT;

-- Rows at or past the verified checkpoint's size are staged: no reader sees them.
-- The columns after client are derived, for finding entries, and are checked
-- against the event whenever a row is read.
CREATE TABLE entries (
    seq          INTEGER PRIMARY KEY,
    hash         BLOB NOT NULL,
    at           INTEGER NOT NULL,
    action       TEXT NOT NULL,
    subject_type TEXT NOT NULL,
    subject_id   BLOB NOT NULL,
    actor_id     BLOB,
    ar_id        BLOB,
    event        BLOB NOT NULL,
    body         BLOB,
    client       BLOB
) STRICT;
CREATE INDEX entries_by_subject ON entries (subject_type, subject_id, seq);
CREATE INDEX entries_by_ar ON entries (ar_id, seq) WHERE ar_id IS NOT NULL;

-- The words of each version of each record, by seq.
CREATE VIRTUAL TABLE words USING fts5 (text, tokenize = 'unicode61 remove_diacritics 2');
INSERT INTO words (words, rank) VALUES ('secure-delete', 1);

-- Which entries list which files. A file goes when no remaining body lists it.
CREATE TABLE listings (
    sha256 BLOB NOT NULL,
    seq    INTEGER NOT NULL,
    name   TEXT NOT NULL,
    size   INTEGER NOT NULL,
    PRIMARY KEY (sha256, seq, size)
) STRICT, WITHOUT ROWID;
CREATE INDEX listings_by_entry ON listings (seq);

CREATE TABLE chunks (
    sha256 BLOB NOT NULL,
    part   INTEGER NOT NULL,
    data   BLOB NOT NULL,
    UNIQUE (sha256, part)
) STRICT;

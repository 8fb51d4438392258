-- A laptop's copy of one firm's log.

-- One row of JSON: the pinned key, the last verified checkpoint, and how to sync.
-- The length of each AR's trail is beside it, as an id and a uvarint each, because
-- a large network has thousands, and every sync reads and writes them.
CREATE TABLE state (
    one    INTEGER PRIMARY KEY CHECK (one = 1),
    state  BLOB NOT NULL,
    trails BLOB
) STRICT;

-- Rows at or past the verified checkpoint's size are staged: no reader sees them.
-- The hash is the event's as it was verified, to tell damage whenever a row is read.
CREATE TABLE entries (
    seq    INTEGER PRIMARY KEY,
    hash   BLOB NOT NULL,
    event  BLOB NOT NULL,
    body   BLOB,
    client BLOB
) STRICT;

-- The index of the entries from first and below another. It holds nothing that
-- cannot be made again from them. The newest few entries are in no segment.
CREATE TABLE segments (
    first     INTEGER PRIMARY KEY,
    below     INTEGER NOT NULL,
    directory BLOB NOT NULL
) STRICT;

-- Each segment's words, which are apart because only a search reads them.
CREATE TABLE words (
    first INTEGER PRIMARY KEY,
    words BLOB NOT NULL
) STRICT;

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

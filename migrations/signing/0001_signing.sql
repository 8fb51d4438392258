-- What a laptop needs in order to countersign its owner's acts.

-- Each request is saved before it is sent, and deleted once its entries are countersigned.
CREATE TABLE requests (
    id      BLOB PRIMARY KEY,
    request BLOB NOT NULL
) STRICT;

-- One row of JSON: how far the owner's own entries have been read, and which are unsigned.
CREATE TABLE progress (
    one      INTEGER PRIMARY KEY CHECK (one = 1),
    progress BLOB NOT NULL
) STRICT;

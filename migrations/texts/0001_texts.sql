-- The text of documents, for search. It holds nothing that cannot be read from them again.

CREATE TABLE documents (
    id      INTEGER PRIMARY KEY,
    sha256  BLOB NOT NULL UNIQUE,
    pages   INTEGER NOT NULL,
    -- How many of the pages have no text.
    blank   INTEGER NOT NULL,
    -- Why the document could not be read, or empty.
    problem TEXT NOT NULL
) STRICT;

-- A page's rowid is its document's id times 65,536, plus its number. Its words are already folded.
CREATE VIRTUAL TABLE pages USING fts5 (words, text UNINDEXED, tokenize = 'ascii', columnsize = 0);

-- Without this, a deleted page's words would stay in the index until it is next merged.
INSERT INTO pages (pages, rank) VALUES ('secure-delete', 1);

// Package textindex keeps the text of documents in an encrypted file of the vault, and finds words in it.
//
// It only points to pages. Whatever is shown or cited is read from the document again, so the
// file can be deleted at any time.
package textindex

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"example.com/counterfoil/migrations"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/words"
	"example.com/counterfoil/sync/vault"
)

const (
	fileName = "texts"
	// pagesPerID is the range of row ids that each document has for its pages.
	pagesPerID = 1 << 16
)

// An Index is one vault's index. It is safe for concurrent use.
type Index struct {
	file *vault.File
	db   *sql.DB
}

func pathIn(v *vault.Vault) string { return filepath.Join(v.Dir(), fileName+".db") }

// Exists reports whether the vault has an index.
func Exists(v *vault.Vault) bool {
	_, err := os.Stat(pathIn(v))
	return err == nil
}

// Open opens the vault's index, or starts one.
func Open(v *vault.Vault) (*Index, error) {
	file, err := v.File(fileName, migrations.Texts())
	if err != nil {
		return nil, err
	}
	return &Index{file, file.SmallWriter()}, nil
}

// Remove deletes the vault's index, which must be closed.
func Remove(v *vault.Vault) error {
	return errors.Join(os.RemoveAll(pathIn(v)), os.RemoveAll(pathIn(v)+"-journal"))
}

// Close locks the index.
func (x *Index) Close() error { return errors.Join(x.db.Close(), x.file.Close()) }

// A Summary is what came of reading one document.
type Summary struct {
	Pages int `json:"pages"`
	// Blank counts the pages that have no text.
	Blank int `json:"pagesWithNoText"`
	// Problem says why it could not be read.
	Problem string `json:"problem,omitzero"`
}

// Summaries returns those of all the documents that have been added.
func (x *Index) Summaries() (map[evidence.Hash]Summary, error) {
	all := map[evidence.Hash]Summary{}
	return all, x.eachRow(func(rows *sql.Rows) error {
		var hash []byte
		var s Summary
		err := rows.Scan(&hash, &s.Pages, &s.Blank, &s.Problem)
		all[hashOf(hash)] = s
		return err
	}, `SELECT sha256, pages, blank, problem FROM documents`)
}

// Add stores the text of a document's pages, or else why it has none, unless it is here already.
func (x *Index) Add(document evidence.Hash, pages []string, problem string) error {
	if len(pages) >= pagesPerID {
		return fmt.Errorf("the index holds fewer than %d pages of a document", pagesPerID)
	}
	folded, blank := make([]string, len(pages)), 0
	for i, text := range pages {
		folded[i] = fold(text)
		if folded[i] == "" {
			blank++
		}
	}
	return vault.Transact(x.db, func(tx *sql.Tx) error {
		var id int64
		err := tx.QueryRow(`INSERT INTO documents VALUES (NULL, ?, ?, ?, ?) ON CONFLICT DO NOTHING RETURNING id`,
			document[:], len(pages), blank, problem).Scan(&id)
		if errors.Is(err, sql.ErrNoRows) {
			return nil
		}
		for i := 0; i < len(pages) && err == nil; i++ {
			_, err = tx.Exec(`INSERT INTO pages (rowid, words, text) VALUES (?, ?, ?)`,
				id*pagesPerID+int64(i+1), folded[i], pages[i])
		}
		return err
	})
}

// fold spells a text's words as a query does, with a space after each.
func fold(text string) string {
	var folded strings.Builder
	for word := range strings.FieldsFuncSeq(text, words.IsSeparator) {
		folded.WriteString(words.Fold(word) + " ")
	}
	return folded.String()
}

// Forget overwrites all that is held of a document.
func (x *Index) Forget(document evidence.Hash) error {
	return vault.Transact(x.db, func(tx *sql.Tx) error {
		var id int64
		err := tx.QueryRow(`DELETE FROM documents WHERE sha256 = ? RETURNING id`, document[:]).Scan(&id)
		if errors.Is(err, sql.ErrNoRows) {
			return nil
		} else if err != nil {
			return err
		}
		_, err = tx.Exec(`DELETE FROM pages WHERE rowid >= ? AND rowid < ?`, id*pagesPerID, (id+1)*pagesPerID)
		return err
	})
}

// Find returns the numbers of the pages that have all of a query, in order, by document.
func (x *Index) Find(q words.Query) (map[evidence.Hash][]int, error) {
	// A folded word is only letters and digits, so none is syntax.
	var phrases []string
	for _, phrase := range q {
		quoted := `"` + strings.Join(phrase.Words, " ") + `"`
		if phrase.Prefix {
			quoted += "*"
		}
		phrases = append(phrases, quoted)
	}
	found := map[evidence.Hash][]int{}
	if phrases == nil {
		return found, nil
	}
	return found, x.eachRow(func(rows *sql.Rows) error {
		var hash []byte
		var page int
		err := rows.Scan(&hash, &page)
		found[hashOf(hash)] = append(found[hashOf(hash)], page)
		return err
	}, `SELECT sha256, pages.rowid % ?1 FROM pages CROSS JOIN documents ON id = pages.rowid / ?1
		WHERE words MATCH ?2 ORDER BY pages.rowid`, pagesPerID, strings.Join(phrases, " "))
}

// Text returns one page's text.
func (x *Index) Text(document evidence.Hash, page int) (text string, err error) {
	err = x.db.QueryRow(`SELECT text FROM pages WHERE rowid = (SELECT id * ? + ? FROM documents WHERE sha256 = ?)`,
		pagesPerID, page, document[:]).Scan(&text)
	return text, err
}

func hashOf(stored []byte) (hash evidence.Hash) {
	copy(hash[:], stored)
	return hash
}

func (x *Index) eachRow(scan func(*sql.Rows) error, query string, args ...any) error {
	rows, err := x.db.Query(query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

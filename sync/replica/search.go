package replica

import (
	"bytes"
	"database/sql"
	"strings"
	"unicode"

	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/shared/evidence"
)

// wordsOf returns the text that an entry is found by: the strings in its body,
// less ids, hashes and times. [Replica.Check] holds the index to this function,
// so a change here needs a migration that rebuilds the index.
func wordsOf(c *evidence.Checked) string {
	// A score's explanation is boilerplate that would match most searches.
	if c.Body == nil || !c.Parsed.AboutRecord() || c.Parsed.SubjectType == "risk-score" {
		return ""
	}
	var words []string
	decoder := jsontext.NewDecoder(bytes.NewBuffer(c.Body))
	for {
		token, err := decoder.ReadToken()
		if err != nil {
			return strings.Join(words, " · ")
		}
		// Within an object, names and values alternate.
		holder, count := decoder.StackIndex(decoder.StackDepth())
		if token.Kind() == '"' && (holder == '[' || count%2 == 0) {
			if text := token.String(); !isMachineText(text) {
				words = append(words, text)
			}
		}
	}
}

func isMachineText(text string) bool {
	return text == "" || len(text) >= len(evidence.TimeLayout) && strings.Trim(text, "0123456789abcdef-:.TZ") == ""
}

// MaxSearch is the greatest length of a search, in characters. The rest is ignored.
const MaxSearch = 200

// A Hit is one version of a record that a search found.
type Hit struct {
	evidence.Checked
	// Snippet is the matching stretch of the record's text.
	Snippet string
}

// Search returns the newest matching version of each record that has ever held
// all the typed words, newest first. Each word matches as a prefix. Nothing typed
// is syntax.
func (l Log) Search(typed string, limit int) (hits []Hit, err error) {
	var terms []string
	for _, word := range strings.FieldsFunc(string([]rune(typed)[:min(len([]rune(typed)), MaxSearch)]), func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r)
	}) {
		if strings.ContainsFunc(word, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
			terms = append(terms, `"`+strings.ReplaceAll(word, `"`, `""`)+`"*`)
		}
	}
	if terms == nil {
		return nil, nil
	}
	match := strings.Join(terms, " ")
	seqs, err := l.seqs(`SELECT max(e.seq) AS newest FROM words JOIN entries e ON e.seq = words.rowid
		WHERE words MATCH ? AND words.rowid < ? GROUP BY e.subject_type, e.subject_id ORDER BY newest DESC LIMIT ?`, match, l.Size, limit)
	if err != nil {
		return nil, err
	}
	for _, seq := range seqs {
		hit, err := l.hit(seq, match)
		if err != nil {
			return nil, err
		}
		hits = append(hits, hit)
	}
	return hits, nil
}

func (l Log) hit(seq int64, match string) (hit Hit, err error) {
	if hit.Checked, err = l.Entry(seq); err != nil {
		return hit, err
	}
	_, err = collect(l, `SELECT text, snippet(words, 0, '', '', '…', 14) FROM words WHERE words MATCH ? AND rowid = ?`, []any{match, seq},
		func(rows *sql.Rows) (text string, err error) {
			if err = rows.Scan(&text, &hit.Snippet); err == nil && text != wordsOf(&hit.Checked) {
				err = damage("its search index does not match entry %s", evidence.Number(seq))
			}
			return text, err
		})
	return hit, err
}

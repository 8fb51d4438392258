package textindex

import (
	"bytes"
	"os"
	"slices"
	"testing"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/words"
	"example.com/counterfoil/sync/vault"
)

var (
	check        = replicatest.Check
	letter, note = evidence.Sum([]byte("letter")), evidence.Sum([]byte("note"))
)

func filled(t *testing.T) (*Index, *vault.Vault) {
	v := replicatest.Vault(t)
	x, err := Open(v)
	check(t, err)
	t.Cleanup(func() { check(t, x.Close()) })
	check(t, x.Add(note, []string{"Nothing of note"}, ""))
	for range 2 {
		check(t, x.Add(letter, []string{"The fee was not\ndisclosed to Łukasz.", "", "Zanzibar: a fee NEAR £500"}, ""))
	}
	return x, v
}

func TestWordsAreFoundByPageAsInRecords(t *testing.T) {
	x, _ := filled(t)
	for typed, want := range map[string][]int{
		"FEE": {1, 3}, "fee disclos": {1}, `"not disclosed"`: {1}, "lukasz": {1}, "NEAR(500* ^": {3},
		`"fee disclosed"`: nil, `"disclos"`: nil, "zanzibar disclosed": nil, "fee OR": nil, "": nil,
	} {
		found, err := x.Find(words.Parse(typed))
		if err != nil || !slices.Equal(found[letter], want) || found[note] != nil {
			t.Errorf("%s: got %v, %v, want %v", typed, found, err, want)
		}
	}
	if summaries, err := x.Summaries(); err != nil || summaries[letter] != (Summary{Pages: 3, Blank: 1}) {
		t.Errorf("got %v, %v", summaries, err)
	}
}

func TestTextIsEncryptedAndAForgottenWordIsInNoTable(t *testing.T) {
	x, v := filled(t)
	stored, err := os.ReadFile(pathIn(v))
	if err != nil || bytes.Contains(stored, []byte("anzibar")) {
		t.Fatalf("the file holds plain text, or %v", err)
	}
	traces := func() (n int) {
		check(t, x.db.QueryRow(`SELECT (SELECT count(*) FROM pages_data WHERE instr(block, CAST('anzibar' AS BLOB))) +
			(SELECT count(*) FROM pages_content WHERE instr(c1, 'anzibar'))`).Scan(&n))
		return n
	}
	before := traces()
	check(t, x.Forget(letter))
	if after := traces(); before != 2 || after != 0 {
		t.Errorf("the word was in %d rows, and is in %d", before, after)
	}
	if text, err := x.Text(note, 1); text != "Nothing of note" {
		t.Errorf("the other document has %q, %v", text, err)
	}
}

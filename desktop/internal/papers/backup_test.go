package papers

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"example.com/counterfoil/shared/evidence"
)

func writing(text string) func(io.Writer) error {
	return func(w io.Writer) error { return errorOf(io.WriteString(w, text)) }
}

func TestABackupRestoresEverythingOrNothing(t *testing.T) {
	const passphrase = "another horse"
	p, other := fresh(t), fresh(t)
	check(t, p.SetEngagement(Engagement{Title: "Confidential"}))
	must(p.AddMark(Mark{Type: Tag, Text: "fees", Pin: somePin}))
	must(p.SaveFinding(Finding{Title: "Late notices", Rating: High}))
	must(p.WriteFile(filepath.Join(t.TempDir(), "a.csv"), "A list", writing("a")))
	var backup bytes.Buffer
	wantError(t, p.Backup(&backup, "short"), "8")
	check(t, p.Backup(&backup, passphrase))
	sealed := backup.String()

	wantError(t, errorOf(other.Restore(strings.NewReader(sealed), "wrong horse")), "not the passphrase")
	wantError(t, errorOf(other.Restore(strings.NewReader(sealed[:len(sealed)-1]), passphrase)), "cut short")
	wantError(t, errorOf(other.Restore(strings.NewReader("name,frn"), passphrase)), "not a backup")
	added := must(other.Restore(&backup, passphrase))
	if got := must(other.items()); added != 4 || !reflect.DeepEqual(got, must(p.items())) || strings.Contains(sealed, "Confidential") {
		t.Errorf("added %d: %+v", added, got)
	}
}

func TestAFailedExportLeavesTheOldFile(t *testing.T) {
	p, dir := fresh(t), t.TempDir()
	path := filepath.Join(dir, "report.pdf")
	export := must(p.WriteFile(path, "The report", writing("first")))
	if export.SHA256 != evidence.Sum([]byte("first")) || export.Size != 5 {
		t.Errorf("listed as %+v", export)
	}
	_, err := p.WriteFile(path, "The report", func(w io.Writer) error {
		return errors.Join(writing(strings.Repeat("second", 10_000))(w), io.ErrShortWrite)
	})
	if !errors.Is(err, io.ErrShortWrite) || string(must(os.ReadFile(path))) != "first" || len(must(os.ReadDir(dir))) != 1 {
		t.Errorf("after %v, the folder holds %v", err, must(os.ReadDir(dir)))
	}
	wantError(t, p.Delete(must(list[listedExport](p))[0].ID), "nothing to delete")
	if got := must(p.Exports()); !reflect.DeepEqual(got, []Export{export}) {
		t.Errorf("the exports are %+v", got)
	}
}

func TestAnExportCannotReplaceTheVaultOrAFolder(t *testing.T) {
	p := fresh(t)
	for path, want := range map[string]string{
		filepath.Join(p.dir, "keys.json"):        "belongs to the replica",
		filepath.Join(p.dir, "papers.db"):        "belongs to the replica",
		filepath.Join(p.dir, "missing", "a.csv"): "no folder",
		p.dir:                                    "is a folder",
		"":                                       "name the file",
	} {
		wantError(t, errorOf(p.WriteFile(path, "A list", writing("a"))), want)
	}
}

func TestABackupOpensHoweverItsAccentsWereTyped(t *testing.T) {
	var backup bytes.Buffer
	check(t, fresh(t).Backup(&backup, "caf\u00e9 au lait"))
	must(fresh(t).Restore(&backup, "cafe\u0301 au lait"))
}

package papers

import (
	"bytes"
	"strings"
	"testing"

	"filippo.io/age"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/memtest"
)

const examplePassphrase = "an example passphrase"

func sealedCheaply(t *testing.T, text string) string {
	recipient := must(age.NewScryptRecipient(examplePassphrase))
	recipient.SetWorkFactor(1)
	var sealed strings.Builder
	w := must(age.Encrypt(&sealed, recipient))
	check(t, writing(text)(w))
	check(t, w.Close())
	return sealed.String()
}

func TestAHostileBackupIsRefusedInBoundedMemory(t *testing.T) {
	const start = `{"format":"` + backupFormat + `","papers":`
	p := fresh(t)
	for cause, sealed := range map[string]string{
		"work factor too large":   strings.Replace(sealedCheaply(t, start+"[]}"), " 1\n", " 21\n", 1),
		"not a backup of working": sealedCheaply(t, start+strings.Repeat("[", 1<<20)),
		"needs a newer":           sealedCheaply(t, start+"["+strings.Repeat("{},", 1<<19)+"{}]}"),
		"paper 1 of the backup":   sealedCheaply(t, start+"["+strings.Repeat(`{"kind":"mark","paper":{}},`, 1<<16)+"{}]}"),
	} {
		memtest.Under(t, 16*memtest.MiB, func() {
			wantError(t, errorOf(p.Restore(strings.NewReader(sealed), examplePassphrase)), cause)
		})
	}
}

func FuzzARestoredBackupBacksUpAgainUnchanged(f *testing.F) {
	for _, content := range []paper{
		Engagement{Title: "Example"},
		Mark{Type: Tag, Text: "fees", Pin: somePin},
		Finding{Title: "Late notices", Rating: High},
		Saved{Name: "Breaches", Sample: sample.Sample{Plan: sample.Plan{Query: view.Query{Kind: "breach"}, Size: 1, Seed: "1"}}},
		listedExport{},
	} {
		f.Add(must(formatBackup(uuid.Nil, []Item{must(newItem(content, history{Stamp: Stamp{Author: "A"}}))})))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		all, err := parseBackup(text)
		if err != nil {
			return
		}
		first := must(formatBackup(uuid.Nil, all))
		if again := must(parseBackup(first)); len(again) != len(all) || !bytes.Equal(must(formatBackup(uuid.Nil, again)), first) {
			t.Fatalf("%s came back as %+v", first, again)
		}
	})
}

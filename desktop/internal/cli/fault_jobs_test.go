//go:build unix

package cli_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"filippo.io/age"
	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/sealed"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

// A job is a command that needs no server, and that must do all of its work in "review" or none.
type job struct {
	name, command string
	// prepare fills an empty folder with what the command needs.
	prepare func(shell)
	// signs are files that appear as it writes, in order.
	signs []string
	// busy are what it may say, in place of succeeding, if another process does the same at once.
	busy []string
	// isDone stops the test if only a part of the work is there.
	isDone func(shell, *review.Review) bool
}

// rows is the length of a register, and of a colleague's papers: enough that storing them takes some time.
const rows = 200

var jobs = []job{
	{
		name: "first delivery", command: "intake first.csv -r review",
		prepare: func(s shell) { s.writeRegister("first.csv", 0) },
		signs:   []string{"review/replica.db", "review/replica.db-journal", "review/keys.json"},
		busy:    []string{"already holds a replica"},
		isDone:  func(s shell, w *review.Review) bool { return s.deliveries(w, 1) == 1 },
	},
	{
		name: "later delivery", command: "intake second.csv -r review",
		prepare: func(s shell) { s.beginIntake(); s.writeRegister("second.csv", rows) },
		signs:   []string{"review/replica.db-journal", "review/replica.db-journal", "review/replica.db-journal"},
		busy:    []string{"nother delivery was sealed"},
		isDone:  func(s shell, w *review.Review) bool { return s.deliveries(w, 2) == 2 },
	},
	{
		name: "merge", command: "papers merge colleague.age -r review",
		prepare: func(s shell) { s.beginIntake(); s.writeColleaguesPapers("colleague.age") },
		signs:   []string{"review/papers.db-journal", "review/papers.db-journal"},
		isDone: func(s shell, w *review.Review) bool {
			marks := len(s.contents(w).Marks)
			equal(s.t, fmt.Sprint(marks, " marks are all or none"), marks == 0 || marks == rows, true)
			return marks == rows
		},
	},
	{
		name: "seal", command: "papers seal --out sealed.zip -r review",
		prepare: shell.beginIntake,
		signs:   []string{".counterfoil-*", "sealed.zip", "review/papers.db-journal"},
		isDone:  shell.isSealed,
	},
	{
		name: "opening a sealed file", command: "open sealed.zip --trust-pack-key -r review",
		prepare: func(s shell) {
			s.beginIntake()
			s.run(0, "papers seal --out sealed.zip -r review")
			must(s.t, os.RemoveAll(s.path("review")))
		},
		signs: []string{"review/keys.json", "review/papers.db-journal", "review/replica.db-journal"},
		busy:  []string{"already holds a replica"},
		isDone: func(s shell, w *review.Review) bool {
			shown := s.deliveries(w, 1) == 1
			equal(s.t, "the evidence is shown without its papers", shown && len(s.contents(w).Seals) != 1, false)
			return shown
		},
	},
	{
		name: "upgrade from 0.1", command: "papers list -r review",
		prepare: func(s shell) { must(s.t, os.CopyFS(s.path("review"), os.DirFS("../frozen/testdata/0.1.0/replica"))) },
		signs:   []string{"review/replica.db-journal", "review/papers.db-journal"},
		// Opening it has finished any upgrade that was cut short.
		isDone: func(s shell, w *review.Review) bool {
			equal(s.t, "ARs", shownARs(s.t, w), 1)
			equal(s.t, "papers", len(s.contents(w).Items()), 7)
			return true
		},
	},
}

// writeRegister writes ARs, numbered from first.
func (s shell) writeRegister(name string, first int) {
	var text strings.Builder
	text.WriteString("Firm name,FRN,AR/IAR,Date appointed\n")
	for i := first; i < first+rows; i++ {
		fmt.Fprintf(&text, "Example %d Ltd,%d,AR,06/02/2023\n", i, 990000+i)
	}
	s.write(name, text.String())
}

func (s shell) beginIntake() {
	s.writeRegister("first.csv", 0)
	s.run(0, "intake first.csv -r review")
}

// writeColleaguesPapers writes a backup of notes, whose passphrase takes no time to try.
func (s shell) writeColleaguesPapers(name string) {
	var notes []string
	for i := range rows {
		note, err := json.Marshal(papers.Mark{ID: uuid.New(), Type: papers.Note, Text: strings.Repeat(fmt.Sprint(i), 200)})
		must(s.t, err)
		notes = append(notes, fmt.Sprintf(`{"kind":"mark","paper":%s}`, note))
	}
	recipient, err := age.NewScryptRecipient("example passphrase")
	must(s.t, err)
	recipient.SetWorkFactor(1)
	var file strings.Builder
	w, err := age.Encrypt(&file, recipient)
	must(s.t, err)
	_, err = fmt.Fprintf(w, `{"format":"counterfoil-papers/2","papers":[%s]}`, strings.Join(notes, ","))
	must(s.t, errors.Join(err, w.Close()))
	s.write(name, file.String())
}

// deliveries counts those of an intake, each of which must have all its ARs. The last of the wanted may be absent.
func (s shell) deliveries(w *review.Review, wanted int) int {
	s.t.Helper()
	n, err := w.Replica.Log().Count(replica.Filter{SubjectType: record.Deliveries.Name})
	must(s.t, err)
	if ars := shownARs(s.t, w); ars != int(n)*rows || int(n) > wanted || int(n) < wanted-1 {
		s.t.Fatalf("there are %d ARs in %d deliveries", ars, n)
	}
	return int(n)
}

func (s shell) contents(w *review.Review) *papers.Contents {
	s.t.Helper()
	contents, err := w.Papers.Read()
	must(s.t, err)
	return contents
}

// isSealed holds that the file is whole if it is there, and is there if the papers are sealed.
func (s shell) isSealed(w *review.Review) bool {
	locked := len(s.contents(w).Seals) > 0
	_, key, err := w.OwnKey()
	must(s.t, err)
	file, err := sealed.Open(s.path("sealed.zip"), key)
	if errors.Is(err, fs.ErrNotExist) && !locked {
		return false
	}
	must(s.t, err)
	defer file.Close()
	_, err = file.Pack.Verify(s.t.Context(), file.FirmKey, evidence.Options{}, nil)
	must(s.t, err)
	return locked
}

// hasDone unlocks "review", if there is one, which must have nothing to warn of.
func (s shell) hasDone(j job) bool {
	s.t.Helper()
	if !vault.Exists(s.path("review")) {
		return false
	}
	w, err := review.Open(s.path("review"), "example passphrase")
	must(s.t, err)
	defer w.Close()
	equal(s.t, "warnings", strings.Join(w.Papers.Warnings(), " "), "")
	return j.isDone(s, w)
}

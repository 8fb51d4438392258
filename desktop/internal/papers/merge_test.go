package papers

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

func freshAs(t *testing.T, author string) *Papers {
	p := fresh(t)
	check(t, p.SetAuthor(author))
	return p
}

// file is what a backup holds once it is decrypted.
func file(p *Papers) []byte { return must(formatBackup(p.Firm, must(p.items()))) }

func send(t *testing.T, from, to *Papers) {
	t.Helper()
	check(t, to.Load(file(from)))
}

func TestAConflictIsShownUntilSomeoneChooses(t *testing.T) {
	a, b := freshAs(t, "A"), freshAs(t, "B")
	finding := must(a.SaveFinding(Finding{Title: "Late notices", Rating: High}))
	send(t, a, b)
	finding.Detail = "A's"
	must(a.SaveFinding(finding))
	finding.Detail = "B's"
	must(b.SaveFinding(finding))
	send(t, b, a)

	// An ordinary edit settles nothing.
	finding.Detail = "B's, edited"
	must(a.SaveFinding(finding))
	c := must(a.Read())
	if len(c.Conflicts) != 1 || len(c.Conflicts[0]) != 2 || c.Findings[0].Detail != finding.Detail {
		t.Fatalf("the conflicts are %+v", c.Conflicts)
	}
	wantError(t, a.SignOff(c, Preparer, finding.ID), "in conflict")
	check(t, a.Keep(c.Conflicts[0][1]))
	send(t, a, b)
	if c = must(b.Read()); c.Conflicts != nil || c.Findings[0].Detail != "A's" || len(c.History(finding.ID)) != 5 {
		t.Errorf("after choosing, got %+v", c)
	}
}

func TestADeletionNeverHidesAColleaguesEdit(t *testing.T) {
	a, b := freshAs(t, "A"), freshAs(t, "B")
	finding := must(a.SaveFinding(Finding{Title: "Late notices", Rating: High}))
	send(t, a, b)
	finding.Detail = "More"
	must(b.SaveFinding(finding))
	check(t, a.Delete(finding.ID))
	send(t, b, a)
	if c := must(a.Read()); len(c.Findings) != 1 || len(c.Conflicts) != 1 || c.Stamp(finding.ID).Author != "B" {
		t.Errorf("got %+v", c)
	}
}

func TestRestoringBringsBackADeletedPaperAndMergingDoesNot(t *testing.T) {
	p := fresh(t)
	note := must(p.AddMark(Mark{Type: Note, Text: "Kept"}))
	backup := sealedCheaply(t, string(file(p)))
	check(t, p.Delete(note.ID))
	if added := must(p.Merge(strings.NewReader(backup), examplePassphrase)); added != 0 || len(must(p.Marks(uuid.Nil))) != 0 {
		t.Errorf("merging added %d", added)
	}
	if added := must(p.Restore(strings.NewReader(backup), examplePassphrase)); added != 1 || must(p.Marks(uuid.Nil))[0] != note {
		t.Errorf("restoring added %d", added)
	}
}

func TestAnotherFirmsPapersAreNotMerged(t *testing.T) {
	p := fresh(t)
	p.Firm = uuid.New()
	backup := sealedCheaply(t, string(must(formatBackup(uuid.New(), nil))))
	wantError(t, errorOf(p.Merge(strings.NewReader(backup), examplePassphrase)), "another firm")
}

// work makes one change at random.
func work(t *testing.T, random *rand.Rand, p *Papers, text string) {
	c := must(p.Read())
	if len(c.Findings) == 0 || random.IntN(6) == 0 {
		must(p.SaveFinding(Finding{Title: text, Rating: Low}))
		return
	}
	finding := c.Findings[random.IntN(len(c.Findings))]
	switch choice := random.IntN(8); {
	case choice == 0:
		check(t, p.Delete(finding.ID))
	case choice == 1:
		check(t, p.SetEngagement(Engagement{Title: text}))
	case choice == 2 && c.Conflicts != nil:
		check(t, p.Keep(c.Conflicts[0][random.IntN(2)]))
	case choice <= 4:
		_ = p.SignOff(c, []Role{Preparer, Reviewer}[choice%2], finding.ID) // A refusal adds nothing.
	default:
		finding.Detail = text
		must(p.SaveFinding(finding))
	}
}

func TestTheOrderOfMergesDoesNotMatterAndNothingIsLost(t *testing.T) {
	conflicts := 0
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 0))
		team := []*Papers{freshAs(t, "A"), freshAs(t, "B"), freshAs(t, "C")}
		team[1].Now = func() time.Time { return time.Now().Add(-time.Hour) }
		written := map[evidence.Hash]bool{}
		var files [][]byte
		for step := range 60 {
			p := team[random.IntN(len(team))]
			work(t, random, p, fmt.Sprint("Step ", step))
			for _, item := range must(p.items()) {
				written[item.Version] = true
			}
			if random.IntN(3) == 0 {
				files = append(files, file(p))
				check(t, team[random.IntN(len(team))].Load(files[random.IntN(len(files))]))
			}
		}
		for _, p := range team {
			files = append(files, file(p))
		}
		for _, p := range team {
			twice := slices.Concat(files, files)
			for _, i := range random.Perm(len(twice)) {
				check(t, p.Load(twice[i]))
			}
			if !bytes.Equal(file(p), file(team[0])) || !reflect.DeepEqual(must(p.Read()), must(team[0].Read())) {
				t.Fatalf("seed %d: the order of merges changed the papers", seed)
			}
		}
		c := must(team[0].Read())
		conflicts += len(c.Conflicts)
		wantAllAccountedFor(t, c, written)
	}
	if conflicts == 0 {
		t.Error("no conflict arose, so none was tested")
	}
}

// wantAllAccountedFor fails unless each version is in force, shown in a conflict, or replaced by someone who saw it.
func wantAllAccountedFor(t *testing.T, c *Contents, written map[evidence.Hash]bool) {
	held, shown := 0, slices.Concat(append(c.Conflicts, c.Items())...)
	for _, current := range c.Items() {
		versions := c.History(current.ID)
		for _, v := range versions {
			held++
			isShown := slices.ContainsFunc(shown, func(other Item) bool { return other.ID == v.ID && other.saysTheSame(v) })
			isReplaced := slices.ContainsFunc(versions, func(other Item) bool { return slices.Contains(other.Replaces, v.Version) })
			if !written[v.Version] || !isShown && !isReplaced {
				t.Errorf("%s by %s is unaccounted for", v.JSON(), v.Stamp)
			}
		}
	}
	if held != len(written) {
		t.Errorf("%d versions were written, and %d are held", len(written), held)
	}
}

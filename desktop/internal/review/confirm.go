package review

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// A confirmation holds the verified log to what a write asked for. The server's
// receipt only says where to look.
type confirmation struct {
	replica *replica.Replica
	receipt client.Receipt
	user    uuid.UUID
	// from is where the replica ended when the write was first sent. Nothing before that can be the write.
	from int64
}

// act makes the write again on this computer, and compares that with an entry.
func (c confirmation) act(seq int64, action *record.Action, base record.Record, patch []byte, facts record.Facts) error {
	if seq < c.from {
		return fmt.Errorf("it named entry %s, which was there before the change was sent", evidence.Number(seq))
	}
	entry, err := c.replica.Log().Entry(seq)
	if err != nil {
		return err
	}
	e := &entry.Parsed
	logged, said := view.Decode(entry)
	if logged == nil || e.Action != action.Name() || e.ActorUserID != c.user || base != nil && e.SubjectID != base.Base().ID {
		return fmt.Errorf("entry %s, which it named, is not that change", evidence.Number(seq))
	}
	before, err := view.Below(c.replica, seq)
	if err != nil {
		return err
	}
	change := &record.Change{Now: e.At, Actor: before.Actor(), Before: base, ID: e.SubjectID, Facts: facts, Records: before}
	asked, err := action.Apply(patch, change)
	if err != nil {
		return fmt.Errorf("entry %s records a change that the rules refuse: %w", evidence.Number(seq), err)
	}
	differing := differences(asked, logged)
	if said.Reason != change.Facts.Reason {
		differing = append(differing, "“Reason”")
	}
	if differing != nil {
		return fmt.Errorf("entry %s differs from what you asked for, in %s", evidence.Number(seq),
			strings.Join(differing, ", "))
	}
	if seq == c.receipt.Seq && !bytes.Equal(record.Encode(logged), record.Encode(c.receipt.Record)) {
		return fmt.Errorf("entry %s differs from the server's own reply", evidence.Number(seq))
	}
	return nil
}

// differences names the fields in which the log departs from what was asked. A server
// words its own warnings, and one of an earlier edition leaves out what it does not know.
func differences(asked, logged record.Record) (labels []string) {
	for _, f := range record.KindOf(asked).Fields() {
		unknownToServer := f.ReadOnly && f.Since > record.FirstEdition && f.Of(logged).IsBlank()
		if f.Name != "warnings" && !unknownToServer && !f.Of(asked).Equal(f.Of(logged)) {
			labels = append(labels, "“"+f.Label+"”")
		}
	}
	return labels
}

// imported finds each of a file's records among those that the import added, or else among those already held.
func (c confirmation) imported(kind *record.Kind, file api.Import) error {
	action := kind.Action(record.Import)
	latest, err := view.New(c.replica, "")
	if err != nil {
		return err
	}
	added := map[evidence.Hash]int{}
	for entry, err := range c.replica.Log().Entries(replica.Filter{From: c.from, Actor: c.user,
		Actions: []string{action.Name()}}) {
		if err != nil {
			return err
		}
		if r, _ := view.Decode(entry); r != nil {
			if err := record.AddNames(latest, r); err != nil {
				return err
			}
			added[givenIn(action, r)]++
		}
	}
	var found int
	var skipped []string
	for _, patch := range file.Records {
		asked, err := action.Apply(patch, &record.Change{Now: c.replica.Now()})
		if err != nil {
			return err
		}
		if given := givenIn(action, asked); added[given] > 0 {
			added[given], found = added[given]-1, found+1
		} else {
			skipped = append(skipped, kind.Identity(asked))
		}
	}
	if found != c.receipt.Imported.Added {
		return fmt.Errorf("it says that it added %d records, but the log has %d as you sent them",
			c.receipt.Imported.Added, found)
	}
	return holds(latest, kind, skipped)
}

// givenIn is a digest of the values that an import can give a record.
func givenIn(action *record.Action, r record.Record) evidence.Hash {
	return evidence.Sum(action.Patch(nil, r, record.Facts{}))
}

func holds(latest *view.View, kind *record.Kind, identities []string) error {
	if identities == nil {
		return nil
	}
	records, err := latest.List(kind, uuid.Nil)
	held := map[string]bool{}
	for _, r := range records {
		held[kind.Identity(r)] = true
	}
	for _, identity := range identities {
		if err == nil && !held[identity] {
			return fmt.Errorf("it skipped a %s that the log does not hold", kind.Noun())
		}
	}
	return err
}

// event finds an event of the user's own access.
func (c confirmation) event(action string) error {
	n, err := c.replica.Log().Count(replica.Filter{From: c.from, Actor: c.user, Actions: []string{action}})
	if err == nil && n == 0 {
		return fmt.Errorf("the log has no %s by you", action)
	}
	return err
}

package review

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// A confirmation holds the verified log to what a write asked for. The server's
// receipt only says where to look, and is zero if it never came.
type confirmation struct {
	replica *replica.Replica
	receipt client.Receipt
	user    uuid.UUID
	// from is where the replica ended when the write was first sent. Nothing before that can be the write.
	from int64
}

// ErrDiffers wraps the error of a write whose entry in the verified log is not what was
// asked for. That entry is never countersigned. Such an error is an [ErrUnconfirmed] too.
var ErrDiffers = errors.New("the server did not record what you asked for, so this computer has refused to sign it")

// AfterDiffering is what to do after [ErrDiffers].
const AfterDiffering = "Do not make the change again. Keep this replica, and tell the firm's reviewer."

type difference string

func differs(format string, args ...any) error { return difference(fmt.Sprintf(format, args...)) }

func (d difference) Error() string { return ErrDiffers.Error() + ": " + string(d) }

func (difference) Unwrap() []error { return []error{ErrDiffers, ErrUnconfirmed} }

// acts holds the entries from first on to some acts, and returns their seqs.
func (c confirmation) acts(first int64, acts []askedAct) (seqs []int64, err error) {
	for i, act := range acts {
		seqs = append(seqs, first+int64(i))
		if err := c.act(seqs[i], act); err != nil {
			return nil, err
		}
	}
	if len(acts) == 0 || acts[0].Action != record.Users.Action(record.Invite).Name() {
		return seqs, nil
	}
	proposal, err := c.heldInvitation(first, first+int64(len(acts)))
	if err != nil {
		return nil, err
	}
	return append(seqs, proposal...), nil
}

// act makes the write again on this computer, and compares that with an entry.
func (c confirmation) act(seq int64, act askedAct) error {
	if seq < c.from {
		return differs("it named entry %s, which was there before the change was sent", evidence.Number(seq))
	}
	if seq >= c.replica.State().Size() {
		return differs("it named entry %s, which is not in the log", evidence.Number(seq))
	}
	entry, err := c.replica.Log().Entry(seq)
	if err != nil {
		return err
	}
	before, err := view.Below(c.replica, seq)
	if err != nil {
		return err
	}
	e := &entry.Parsed
	logged, said := view.Decode(entry)
	action, base, err := act.resolve(before, e.At)
	named := slices.Contains(act.names(), e.Action)
	if logged == nil || !named || e.ActorUserID != c.user || base != nil && e.SubjectID != base.Base().ID {
		return differs("entry %s, which it named, is not that change", evidence.Number(seq))
	}
	change := &record.Change{Now: e.At, Actor: before.Actor(), Before: base, ID: e.SubjectID, Records: before,
		Facts: record.Facts{File: act.File}}
	change.AsFound = true // An older server may have taken a date that this program would not.
	var asked record.Record
	if err == nil {
		asked, err = action.Apply(act.Patch, change)
	}
	if err == nil && e.Action != act.Action {
		_, err = action.Fit(asked, change)
	}
	if err != nil {
		return differs("entry %s records a change that the rules refuse: %v", evidence.Number(seq), err)
	}
	differing := differences(asked, logged)
	if said.Reason != change.Facts.Reason {
		differing = append(differing, "“Reason”")
	}
	if differing != nil {
		return differs("entry %s differs from what you asked for, in %s", evidence.Number(seq),
			strings.Join(differing, ", "))
	}
	if seq == c.receipt.Seq && c.receipt.Record != nil && !bytes.Equal(record.Encode(logged), record.Encode(c.receipt.Record)) {
		return differs("entry %s differs from the server's own reply", evidence.Number(seq))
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
func (c confirmation) imported(kind *record.Kind, file api.Import) ([]int64, error) {
	seqs, skipped, err := c.added(kind, file)
	if err != nil {
		return nil, err
	}
	if len(seqs) != c.receipt.Imported.Added {
		return nil, differs("it says that it added %d records, but the log has %d as you sent them",
			c.receipt.Imported.Added, len(seqs))
	}
	latest, err := view.New(c.replica, "")
	if err != nil {
		return nil, err
	}
	return seqs, holds(latest, kind, skipped)
}

// added returns the entries that hold a file's records as they were sent, and the identities of the other records.
func (c confirmation) added(kind *record.Kind, file api.Import) (seqs []int64, skipped []string, err error) {
	action := kind.Action(record.Import)
	latest, err := view.New(c.replica, "")
	if err != nil {
		return nil, nil, err
	}
	logged := map[evidence.Hash][]int64{}
	for entry, err := range c.replica.Log().Entries(c.own(action.Name())) {
		if err != nil {
			return nil, nil, err
		}
		if r, _ := view.Decode(entry); r != nil {
			if err := record.AddNames(latest, r); err != nil {
				return nil, nil, err
			}
			given := givenIn(action, r)
			logged[given] = append(logged[given], entry.Parsed.Seq)
		}
	}
	for _, patch := range file.Records {
		asked, err := action.Apply(patch, &record.Change{Now: c.replica.Now(), AsFound: true})
		if err != nil {
			return nil, nil, differs("it accepted a record that the rules refuse: %v", err)
		}
		if given := givenIn(action, asked); len(logged[given]) > 0 {
			seqs, logged[given] = append(seqs, logged[given][0]), logged[given][1:]
		} else {
			skipped = append(skipped, kind.Identity(asked))
		}
	}
	return seqs, skipped, nil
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
			return differs("it skipped a %s that the log does not hold", kind.Noun())
		}
	}
	return err
}

// event finds an event of the user's own access.
func (c confirmation) event(event askedEvent) ([]int64, error) {
	for entry, err := range c.replica.Log().Entries(c.own(event.Action)) {
		if err != nil {
			return nil, err
		}
		// An event with no body says nothing.
		body, _ := evidence.ParseBody(entry.Body)
		signing, _ := countersign.ReadData(entry.Body)
		logged := askedEvent{event.Action, record.DecodeFacts(body.Data).Replica, signing.Key,
			record.DecodeAccess(body.Data).Policy}
		if logged == event {
			return []int64{entry.Parsed.Seq}, nil
		}
	}
	return nil, differs("the log has no such %s by you", event.Action)
}

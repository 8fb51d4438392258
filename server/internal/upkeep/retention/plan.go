package retention

import (
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Plan is what is due for deletion at one moment.
type Plan struct {
	// Held means that a legal hold stops all of it.
	Held bool
	// Purge means that the whole tenant is due, and then nothing else is listed.
	Purge bool
	// Groups are in the order in which they can go.
	Groups []Group

	at time.Time
	// covered are the parts that a prune has covered, and due those that need a new one.
	covered, due []evidence.Ruling
}

// A Group is the records of one kind whose period has ended.
type Group struct {
	Kind *record.Kind
	Due  []uuid.UUID
	// Kept are those that stay all the same, each with one record that still names it.
	Kept []store.Reference
}

// Parts returns how many bodies and client parts are due to be pruned.
func (p Plan) Parts() int { return len(p.covered) + len(p.due) }

func plan(tx *store.Tx, now time.Time) (p Plan, err error) {
	p.at = now.UTC().Truncate(time.Microsecond)
	if p.Held, err = tx.OnHold(); err != nil {
		return p, err
	}
	if p.Purge, err = purgeDue(tx, now); err != nil || p.Purge {
		return p, err
	}
	going := map[member]bool{}
	// A record goes before those that it refers to.
	for _, kind := range slices.Backward(store.Kinds()) {
		group, err := planKind(tx, kind, now, going)
		if err != nil {
			return p, err
		} else if len(group.Due)+len(group.Kept) > 0 {
			p.Groups = append(p.Groups, group)
		}
	}
	p.covered, p.due, err = planPrune(tx, now)
	return p, err
}

// A member is an id within a kind: a user and their profile have the same id.
type member struct {
	kind *record.Kind
	id   uuid.UUID
}

// planKind finds the records of one kind that are due for deletion, and adds them to going.
func planKind(tx *store.Tx, kind *record.Kind, now time.Time, going map[member]bool) (Group, error) {
	group := Group{Kind: kind}
	// The query reaches a day further than it need, and expired then decides each record exactly.
	for r, err := range tx.UnchangedSince(kind, now.AddDate(-evidence.SweepAfterYears, 0, 1)) {
		if err != nil {
			return group, err
		}
		if over, err := periodIsOver(tx, r, now); err != nil {
			return group, err
		} else if over {
			group.Due, going[member{kind, r.Base().ID}] = append(group.Due, r.Base().ID), true
		}
	}
	if group.Due == nil {
		return group, nil
	}
	references, err := tx.References(kind, group.Due)
	for _, ref := range references {
		if named := (member{kind, ref.To}); going[named] && !going[member{ref.Kind, ref.From}] {
			group.Kept, going[named] = append(group.Kept, ref), false
		}
	}
	group.Due = slices.DeleteFunc(group.Due, func(id uuid.UUID) bool { return !going[member{kind, id}] })
	return group, err
}

// periodIsOver reports whether a record's retention period has ended, and that of any that it is kept with.
func periodIsOver(tx *store.Tx, r record.Record, now time.Time) (bool, error) {
	kind := record.KindOf(r)
	if !kind.Final(r) {
		return false, nil
	}
	end, err := ended(tx, r)
	if err != nil || !expired(r.Base().UpdatedAt.Time(), now) || !expired(end, now) {
		return false, err
	}
	if kind.KeptWith == nil || kind.KeptWith(r).SubjectID == uuid.Nil {
		return true, nil
	}
	with := kind.KeptWith(r)
	other, err := tx.Get(record.Lookup(with.SubjectType), with.SubjectID)
	if refusal.Of(err).Code == refusal.NotFound {
		return true, nil
	} else if err != nil {
		return false, err
	}
	return periodIsOver(tx, other, now)
}

func expired(since, now time.Time) bool {
	return !since.UTC().AddDate(evidence.SweepAfterYears, 0, 0).After(now)
}

// ended returns when a record's period starts, for the kinds where that can be
// after its last event. A closure, a sign-off or a submission is an event itself.
func ended(tx *store.Tx, r record.Record) (end time.Time, err error) {
	switch r := r.(type) {
	case *record.AR:
		end = endOf(r.TerminatedOn)
	case *record.SMFHolder:
		end = endOf(r.EndedOn)
	case *record.User:
		err = tx.QueryRow(`SELECT coalesce((SELECT at FROM audit_events
			WHERE actor_id = $1 AND subject_type <> $2 ORDER BY seq DESC LIMIT 1), 'epoch')`,
			r.ID, evidence.SubjectAccess).Scan(&end)
	case *record.LedgerEntry:
		// An entry stays as long as its reversal does. Otherwise the
		// reversal, left alone, would distort the totals.
		err = tx.QueryRow(`SELECT coalesce(max(updated_at), 'epoch') FROM ledger_entries
			WHERE ar_id = $1 AND currency = $2 AND reverses = $3`,
			r.ARID, r.Currency, r.TxID).Scan(&end)
	}
	return end, err
}

func endOf(date day.Date) time.Time {
	if date == "" {
		return time.Time{}
	}
	return date.End()
}

// pruneEvery spaces prunes out, since each costs every replica a pass over its whole log.
const pruneEvery = 30 * 24 * time.Hour

func planPrune(tx *store.Tx, now time.Time) (covered, due []evidence.Ruling, err error) {
	var young bool
	if err := tx.QueryRow(`SELECT at > $1 FROM audit_events WHERE seq = 0`,
		now.AddDate(-evidence.PruneAfterYears, 0, 1)).Scan(&young); err != nil || young {
		return nil, nil, err
	}
	if covered, due, err = tx.Prunable(now); err != nil {
		return nil, nil, err
	}
	last, found, err := newest(tx, evidence.ActionPrune)
	if found && now.Sub(last.At) < pruneEvery {
		due = nil
	}
	return covered, due, err
}

// newest returns the last event about the tenant itself that has the action.
func newest(tx *store.Tx, action string) (event evidence.Event, found bool, err error) {
	entries, _, err := tx.LogPage(store.LogFilter{Subject: tx.Scope.Tenant, Action: action}, evidence.MaxInteger, 1)
	if err != nil || len(entries) == 0 {
		return event, false, err
	}
	event, err = evidence.ParseEvent(entries[0].Event)
	return event, err == nil, err
}

package replica

import (
	"bytes"
	"database/sql"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// A Log is the verified entries, or those of them up to some moment. Each entry
// that it returns has just been hashed again.
type Log struct {
	// Size is the number of entries in view.
	Size int64

	replica *Replica
	db      *sql.DB
}

// Log returns the entries that are verified now. Later syncs do not add to it.
func (r *Replica) Log() Log { return Log{Size: r.State().Size(), replica: r, db: r.reader} }

func (w *writer) logOf(size int64) Log { return Log{Size: size, replica: w.Replica, db: w.db} }

// Until returns the log as it stood at a moment.
func (l Log) Until(moment time.Time) (Log, error) {
	// Times never fall, so a binary search will do.
	low, high := int64(0), l.Size
	for low < high {
		middle := (low + high) / 2
		entry, err := l.Entry(middle)
		if err != nil {
			return l, err
		}
		if entry.Parsed.At.After(moment) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	l.Size = low
	return l, nil
}

// A Filter chooses entries. Its zero members choose all.
type Filter struct {
	// From and Below bound the seq. A Below of 0 is the end of the log.
	From, Below int64
	Actions     []string
	SubjectType string
	// Subject needs SubjectType. Person matches either the subject or the actor.
	Subject, Actor, AR, Person uuid.UUID
	// RecordsOnly leaves out access and log events.
	RecordsOnly bool
	NewestFirst bool
}

func (f Filter) where() (string, []any) {
	tests, args := []string{"seq >= ? AND seq < ?"}, []any{f.From, f.Below}
	add := func(applies bool, test string, values ...any) {
		if applies {
			tests, args = append(tests, test), append(args, values...)
		}
	}
	add(f.SubjectType != "", "subject_type = ?", f.SubjectType)
	add(f.Subject != uuid.Nil, "subject_id = ?", f.Subject[:])
	add(f.Actor != uuid.Nil, "actor_id = ?", f.Actor[:])
	add(f.AR != uuid.Nil, "ar_id = ?", f.AR[:])
	add(f.Person != uuid.Nil, "? IN (subject_id, actor_id)", f.Person[:])
	add(f.RecordsOnly, "subject_type NOT IN (?, ?)", evidence.SubjectAccess, evidence.SubjectLog)
	add(f.Actions != nil, "action IN (SELECT value FROM json_each(?))", jsonArray(f.Actions))
	return strings.Join(tests, " AND "), args
}

func (l Log) bound(f Filter) Filter {
	if f.Below == 0 || f.Below > l.Size {
		f.Below = l.Size
	}
	return f
}

// Count returns how many entries the filter chooses.
func (l Log) Count(f Filter) (n int64, err error) {
	if err := l.replica.State().usable(); err != nil {
		return 0, err
	}
	where, args := l.bound(f).where()
	err = l.db.QueryRow(`SELECT count(*) FROM entries WHERE `+where, args...).Scan(&n)
	return n, l.replica.noteDamage(err)
}

// pageSize keeps each read short, so that it does not hold up a sync.
const pageSize = 500

// Entries returns the filter's entries, a page at a time.
func (l Log) Entries(f Filter) iter.Seq2[evidence.Checked, error] {
	return func(yield func(evidence.Checked, error) bool) {
		for f := l.bound(f); f.From < f.Below; {
			where, args := f.where()
			order := map[bool]string{false: "ASC", true: "DESC"}[f.NewestFirst]
			page, err := l.read(fmt.Sprintf("%s ORDER BY seq %s LIMIT %d", where, order, pageSize), args...)
			if !yieldAll(yield, page, err) || len(page) < pageSize {
				return
			}
			if last := page[pageSize-1].Parsed.Seq; f.NewestFirst {
				f.Below = last
			} else {
				f.From = last + 1
			}
		}
	}
}

func yieldAll(yield func(evidence.Checked, error) bool, page []evidence.Checked, err error) bool {
	if err != nil {
		yield(evidence.Checked{}, err)
		return false
	}
	return !slices.ContainsFunc(page, func(c evidence.Checked) bool { return !yield(c, nil) })
}

// Entry returns one entry.
func (l Log) Entry(seq int64) (none evidence.Checked, err error) {
	if seq < 0 || seq >= l.Size {
		return none, fmt.Errorf("there is no entry %s: there are %s, numbered from 0", evidence.Number(seq), evidence.Number(l.Size))
	}
	page, err := l.read("seq = ?", seq)
	if err != nil {
		return none, err
	} else if len(page) == 0 {
		return none, l.replica.noteDamage(damage("entry %s is gone", evidence.Number(seq)))
	}
	return page[0], nil
}

// Latest returns, for each record of a type, the newest entry whose body is held,
// in the order in which the records were made.
func (l Log) Latest(subjectType string) iter.Seq2[evidence.Checked, error] {
	return func(yield func(evidence.Checked, error) bool) {
		seqs, err := l.seqs(`SELECT max(seq) FROM entries WHERE subject_type = ? AND seq < ? GROUP BY subject_id ORDER BY min(seq)`, subjectType, l.Size)
		if err != nil {
			yield(evidence.Checked{}, err)
		}
		for chunk := range slices.Chunk(seqs, pageSize) {
			if page, err := l.withBodies(chunk); !yieldAll(yield, page, err) {
				return
			}
		}
	}
}

// withBodies reads the entries in the order given, each standing back to its
// subject's newest body if it has none, as a sweep has not.
func (l Log) withBodies(seqs []int64) (found []evidence.Checked, err error) {
	page, err := l.read("seq IN (SELECT value FROM json_each(?))", jsonArray(seqs))
	if err != nil {
		return nil, err
	}
	place := make(map[int64]int, len(seqs))
	for i, seq := range seqs {
		place[seq] = i
	}
	slices.SortFunc(page, func(a, b evidence.Checked) int { return place[a.Parsed.Seq] - place[b.Parsed.Seq] })
	for _, c := range page {
		newest := []evidence.Checked{c}
		if e := c.Parsed; c.Body == nil {
			newest, err = l.read("subject_type = ? AND subject_id = ? AND seq < ? AND body IS NOT NULL ORDER BY seq DESC LIMIT 1", e.SubjectType, e.SubjectID[:], e.Seq)
			if err != nil {
				return nil, err
			}
		}
		found = append(found, newest...)
	}
	return found, nil
}

func (l Log) seqs(query string, args ...any) ([]int64, error) {
	return collect(l, query, args, func(rows *sql.Rows) (seq int64, err error) {
		err = rows.Scan(&seq)
		return seq, err
	})
}

// read hashes each row again, and checks its derived columns against its event.
func (l Log) read(where string, args ...any) ([]evidence.Checked, error) {
	const columns = `seq, hash, at, action, subject_type, subject_id, actor_id, ar_id, event, body, client`
	return collect(l, `SELECT `+columns+` FROM entries WHERE `+where, args, func(rows *sql.Rows) (c evidence.Checked, err error) {
		var seq, at int64
		var action, subjectType string
		var hash, subject, actor, ar sql.RawBytes
		var entry evidence.Entry
		if err := rows.Scan(&seq, &hash, &at, &action, &subjectType, &subject, &actor, &ar, &entry.Event, &entry.Body, &entry.Client); err != nil {
			return c, damage("a row cannot be read: %v", err)
		}
		c, err = evidence.Inspect(seq, entry)
		if e := &c.Parsed; err != nil || !bytes.Equal(hash, c.Hash[:]) || at != e.At.UnixMicro() || action != e.Action || subjectType != e.SubjectType ||
			!bytes.Equal(subject, e.SubjectID[:]) || !bytes.Equal(actor, idBytes(e.ActorUserID)) || !bytes.Equal(ar, idBytes(e.ARID)) {
			return c, damage("entry %s is not as it was when it was verified", evidence.Number(seq))
		}
		return c, nil
	})
}

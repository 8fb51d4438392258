package integrity

import (
	"errors"

	"example.com/counterfoil/server/internal/core/inventory"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// examineDatabase returns no inventory unless the entries are genuine.
func examineDatabase(
	db *store.Store, tx *store.Tx, signed []evidence.Checkpoint, r *Report,
) (head store.Head, found *inventory.Inventory, err error) {
	if head, err = db.Head(tx); refusal.Of(err).Code == refusal.LogIntegrity {
		r.addf(InHead, "%v", err)
	} else if err != nil {
		return head, nil, err
	}
	p := &pass{report: r, signed: signed, met: map[int64]evidence.Hash{}, named: evidence.NoSeq}
	if head.Genuine() {
		if found, err = p.verify(tx, head); err != nil {
			return head, nil, err
		}
	}
	if found == nil {
		if err := p.salvage(tx); err != nil {
			return head, nil, err
		}
	}
	r.Entries = p.tree.Size
	p.compareCheckpoints(head, found != nil)

	rows, err := p.records.Compare(db, tx)
	r.Records = rows.Count
	for _, fault := range rows.Faults {
		finding := Finding{Area: InRecords, Subject: fault.ID, Message: fault.String()}
		if fault.Seq != evidence.NoSeq {
			finding.Seq = &fault.Seq
		}
		r.add(finding)
	}
	return head, found, err
}

// A pass reads each entry once.
type pass struct {
	report  *Report
	signed  []evidence.Checkpoint
	tree    evidence.Tree
	records Records
	// met are the roots that the tree had at the signed checkpoints' sizes.
	met map[int64]evidence.Hash
	// named is the entry that the verifier has already blamed.
	named int64
}

func (p *pass) note(filed *store.StoredEntry, c *evidence.Checked) {
	if !filed.Under(&c.Parsed) {
		p.report.add(Finding{
			Area: InColumns, Seq: new(filed.Seq),
			Message: c.Parsed.Cite() + " is filed under columns that are not its own, so searches would miss it.",
		})
	}
	p.records.Note(c)
}

func (p *pass) grow(hash evidence.Hash) {
	p.tree.Append(hash)
	for _, checkpoint := range p.signed {
		if checkpoint.Size == p.tree.Size {
			p.met[checkpoint.Size] = p.tree.Root()
		}
	}
}

// verify takes the entries through the verifier, up to the head that the MAC vouches for.
func (p *pass) verify(tx *store.Tx, head store.Head) (*inventory.Inventory, error) {
	now := p.report.CheckedAt
	verifier, err := evidence.NewHeadVerifier(head.Key, head.Tree, evidence.Options{Now: now, AnyLoss: true})
	if err != nil {
		return nil, err
	}
	// The verifier reads ahead, so each row waits here for its entry to come back.
	var waiting []store.StoredEntry
	entries := func(yield func(evidence.Entry, error) bool) {
		for filed, err := range tx.StoredEntries(0, evidence.MaxInteger) {
			waiting = append(waiting, filed)
			if !yield(filed.Entry, err) {
				return
			}
		}
	}
	before := *p.report
	found, err := inventory.Take(verifier, entries, inventory.Options{Now: now, Each: func(c *evidence.Checked) error {
		p.grow(c.Hash)
		p.note(&waiting[0], c)
		waiting = waiting[1:]
		return nil
	}})
	if failure, failed := errors.AsType[*evidence.Failure](err); failed {
		*p.report, p.named = before, failure.Seq // The next pass finds the rest again.
		p.report.addFailure(InLog, "", failure)
		return nil, nil
	}
	return &found, err
}

// salvage reads a broken log an entry at a time, so that the other damaged entries
// are named too, and the rows can still be compared with the rest.
func (p *pass) salvage(tx *store.Tx) error {
	p.tree, p.records = evidence.Tree{}, Records{}
	clear(p.met)
	for filed, err := range tx.StoredEntries(0, evidence.MaxInteger) {
		if err != nil {
			return err
		}
		c, err := evidence.Inspect(filed.Seq, filed.Entry)
		p.grow(c.Hash)
		if failure, failed := errors.AsType[*evidence.Failure](err); failed {
			c.Body = nil
			if failure.Seq != p.named {
				p.report.addFailure(InLog, "", failure)
			}
		}
		if c.Parsed.Action != "" {
			p.note(&filed, &c)
		}
	}
	return nil
}

// compareCheckpoints is told whether the entries are those that the head vouches for.
func (p *pass) compareCheckpoints(head store.Head, genuine bool) {
	said := map[evidence.Hash]bool{}
	for _, c := range p.signed {
		abandoned := head.Genuine() && evidence.Generation(c.Origin) < evidence.Generation(head.Key.Name())
		if abandoned || said[c.Root] || p.met[c.Size] == c.Root {
			continue
		}
		said[c.Root] = true
		if c.Size > p.tree.Size {
			p.report.addf(InCheckpoint, "The server signed a checkpoint of %s entries, and the database holds only %s.",
				evidence.Number(c.Size), evidence.Number(p.tree.Size))
		} else {
			p.report.addf(InCheckpoint, "The database's first %s entries are not those that the server signed.",
				evidence.Number(c.Size))
		}
		if (genuine || head.Genuine() && head.Behind(c)) && c.Size > p.report.unheld.Size {
			p.report.unheld = c
		}
	}
}

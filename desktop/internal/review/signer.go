package review

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// A signer is the owner's side of countersigning: their key on this computer, and what the log says of it.
type signer struct {
	mu      sync.Mutex
	replica *replica.Replica
	// journal is opened when it is first needed.
	journal *journal
	// keys are those in the log's entries below keysBelow.
	keys      countersign.Keyring
	keysBelow int64
}

// withSigner runs use alone, with the journal open and the keys as the replica now has them.
func (r *Review) withSigner(use func(*signer) error) (err error) {
	s := &r.signer
	s.mu.Lock()
	defer s.mu.Unlock()
	s.replica = r.Replica
	if s.journal == nil {
		if s.journal, err = openJournal(r.Replica.Vault()); err != nil {
			return err
		}
	}
	if err := s.readKeys(); err != nil {
		return err
	}
	return use(s)
}

func (s *signer) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.journal == nil {
		return nil
	}
	return s.journal.close()
}

func (s *signer) user() uuid.UUID { return s.replica.State().Settings.Account.UserID }

func (s *signer) readKeys() error {
	log := s.replica.Log()
	if log.Size == s.keysBelow {
		return nil
	}
	for entry, err := range log.Entries(replica.Filter{From: s.keysBelow, Actions: countersign.KeyActions()}) {
		if err != nil {
			return err
		}
		_ = s.keys.Add(&entry) // The checks report an entry that counts for nothing.
		s.keysBelow = entry.Parsed.Seq + 1
	}
	s.keysBelow = log.Size
	return nil
}

// key returns this computer's key, and its enrolment if it has one. A revoked key gives way to the next.
func (s *signer) key() (countersign.Signer, *countersign.Enrolment, error) {
	for generation := 0; ; generation++ {
		own, err := s.replica.Vault().UserSigner(s.user(), generation)
		enrolled := s.keys.Find(own.Key)
		if err != nil || enrolled == nil || enrolled.RevokedIn == 0 {
			return own, enrolled, err
		}
	}
}

// enrol has the server log this computer's key, under the step-up of a write, unless the log has it already.
func (s *signer) enrol(ctx context.Context, c *client.Client, stepUp string) error {
	own, enrolled, err := s.key()
	if err != nil || enrolled != nil {
		return err
	}
	data := countersign.Data{Key: own.Key.String()}
	err = c.LogSigning(ctx, client.Authority{StepUp: stepUp}, countersign.ActionEnrol, data)
	// A server of release 0.1 takes no keys, so its writes stay its word only.
	if refusal.Of(err).Code == refusal.NotFound {
		return nil
	}
	return err
}

// catchUp reads the owner's entries that p has not, and reports whether there were any.
func (s *signer) catchUp(p *progress) (moved bool, err error) {
	log, user := s.replica.Log(), s.user()
	log.Size = s.keysBelow
	if p.Below == 0 {
		// Nothing before the owner's first key could have been signed.
		p.Below, moved = log.Size, true
		if keys := s.keys.Of(user); keys != nil {
			p.Below = keys[0].Seq
		}
	}
	if p.Below >= log.Size {
		return moved, nil
	}
	notes := newOwnNotes(&s.keys, p, log.Entry)
	defer notes.settle()
	for entry, err := range log.Entries(replica.Filter{From: p.Below, Actor: user}) {
		if err == nil {
			moved, err = true, notes.add(&entry)
		}
		if err != nil {
			return moved, err
		}
	}
	p.Below = log.Size
	return moved, nil
}

// sign sends this computer's countersignature of some of its owner's unsigned acts.
func (s *signer) sign(ctx context.Context, c *client.Client, p progress, seqs []int64) error {
	own, _, err := s.key()
	if err != nil {
		return err
	}
	statement := countersign.Statement{Tenant: s.replica.State().Key.Tenant(), Previous: p.LastNotes[own.Key.String()]}
	for acts := range slices.Chunk(countersign.PositionsOf(seqs...), countersign.MaxRuns) {
		last, err := s.replica.Log().Entry(acts.Last())
		statement.Acts, statement.Last = acts, last.Hash
		note, signErr := own.Sign(statement)
		if err := cmp.Or(err, signErr); err != nil {
			return err
		}
		data := countersign.Data{Note: string(note.Signed)}
		if err := c.LogSigning(ctx, client.Authority{}, countersign.ActionCountersign, data); err != nil {
			return err
		}
		statement.Previous = note.Hash()
	}
	return nil
}

// takesKeys reports whether the log is kept by a server that takes users' keys, as every one that upgrades a log does.
func (s *signer) takesKeys() bool {
	upgrades, err := s.replica.Log().Count(replica.Filter{SubjectType: evidence.SubjectLog,
		Subject: s.replica.State().Key.Tenant(), Actions: []string{record.ActionUpgrade}})
	return s.keys.All != nil || upgrades > 0 || err != nil
}

package history

import (
	"crypto/rand"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A laptop holds a person's own key, as the window would.
type laptop struct {
	signer countersign.Signer
	// previous is the hash of the key's last note.
	previous evidence.Hash
}

// enrolKey gives the person a new laptop, and logs its key.
func (st *stage) enrolKey(who *person) error {
	seed := make([]byte, 32)
	rand.Read(seed)
	signer, err := countersign.NewSigner(who.user.ID, seed)
	if err != nil {
		return err
	}
	token, err := st.authorise(who, record.ARs.Action(record.Update), uuid.Nil)
	if err != nil {
		return err
	}
	grant, err := st.Guard.Grant(who.caller, token, st.tx.Now())
	if err != nil {
		return err
	}
	draft := store.SigningEntry(countersign.ActionEnrol, who.caller.Author, countersign.Data{Key: signer.Key.String()})
	draft.StepUp, who.laptop = &grant.Seq, &laptop{signer: signer}
	_, err = st.tx.Append(draft)
	return err
}

// countersign has the person sign the act that they have just made.
func (st *stage) countersign(who *person, act int64) error {
	last, err := st.hashOf(act)
	if err != nil {
		return err
	}
	note, err := who.laptop.signer.Sign(countersign.Statement{
		Tenant: st.tenant, Acts: countersign.PositionsOf(act), Last: last, Previous: who.laptop.previous,
	})
	if err != nil {
		return err
	}
	who.laptop.previous = note.Hash()
	author := store.Author{Actor: who.caller.Actor, SessionID: who.caller.SessionID}
	data := countersign.Data{Note: string(note.Signed)}
	_, err = st.tx.Append(store.SigningEntry(countersign.ActionCountersign, author, data))
	return err
}

// hashOf returns the hash of an entry's event. It is nearly always the newest, which need not be read.
func (st *stage) hashOf(seq int64) (evidence.Hash, error) {
	if seq == st.tx.Head.Tree.Size-1 {
		return st.tx.Head.Last, nil
	}
	if err := st.tx.Flush(); err != nil {
		return evidence.Hash{}, err
	}
	for entry, err := range st.tx.Entries(seq, seq+1) {
		return evidence.Sum(entry.Event), err
	}
	return evidence.Hash{}, fmt.Errorf("the log has no entry %d", seq)
}

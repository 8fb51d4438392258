package history

import (
	"crypto/rand"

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

// countersign has the person sign the log's newest entry, which must be their own act.
func (st *stage) countersign(who *person) error {
	head := st.tx.Head
	note, err := who.laptop.signer.Sign(countersign.Statement{
		Tenant: st.tenant, Acts: countersign.PositionsOf(head.Tree.Size - 1), Last: head.Last,
		Previous: who.laptop.previous,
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

package store

import "example.com/counterfoil/shared/record"

// PendingProposals returns those that await a second signer, oldest first. It needs the scope of the whole firm.
func (t *LogTx) PendingProposals() (pending []*record.Proposal, err error) {
	if err := t.Flush(); err != nil {
		return nil, err
	}
	where := Filter{Status: record.PendingApproval}.conditions(record.Proposals)
	err = t.store.eachGenuine(t.Tx, record.Proposals, where, func(r record.Record) {
		pending = append(pending, r.(*record.Proposal))
	})
	return pending, err
}

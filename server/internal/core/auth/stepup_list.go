package auth

import (
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// checkList refuses an ill-formed list, before it can cost a code.
func checkList(req api.StepUp) error {
	list := req.List
	if list == nil {
		return nil
	}
	switch action := record.Named(list.Action); {
	case req.Action != "":
		return refusal.Field("action", "Give either an action and its record, or a list.")
	case action == nil || !action.Terminal:
		return refusal.Field("list.action", "%.60q is not a terminal action.", list.Action)
	case len(list.Records) == 0 || len(list.Records) > api.MaxList:
		return refusal.Field("list.records", "A list holds from 1 to %d records.", api.MaxList)
	}
	seen := map[uuid.UUID]bool{}
	for i, r := range list.Records {
		switch {
		case r.ID == uuid.Nil || r.Version.IsZero() && len(list.Records) > 1:
			return refusal.Field("list.records", "Record %d of the list needs both its id and its version.", i+1)
		case seen[r.ID]:
			return refusal.Field("list.records", "The list names %s twice.", r.ID)
		}
		seen[r.ID] = true
	}
	return nil
}

// issueList logs a step-up for each record, since each terminal write must cite one of its own.
func (g *Guard) issueList(tx *store.LogTx, c *Caller, list *api.StepUpList) (*api.ListTokens, error) {
	if list == nil {
		return nil, nil
	}
	issued := new(api.ListTokens)
	for i, r := range list.Records {
		listing := record.Listing{Version: r.Version}
		if len(list.Records) > 1 {
			listing.ListPlace, listing.ListLength = i+1, len(list.Records)
		}
		token, err := g.issue(tx, c, record.Facts{Action: list.Action, SubjectID: r.ID}, listing)
		if err != nil {
			return nil, err
		}
		issued.Tokens = append(issued.Tokens, token.Token)
	}
	return issued, nil
}

// Covers refuses a grant that was issued for another version of the record.
func (grant Grant) Covers(current record.Record) error {
	if grant.Version.IsZero() || current != nil && current.Base().UpdatedAt.Time().Equal(grant.Version.Time()) {
		return nil
	}
	return refusal.New(refusal.StepUpRequired,
		"That step-up was given for another version of this record. Read it again, and step up again.")
}

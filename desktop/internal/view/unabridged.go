package view

import (
	"slices"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// Unabridged returns a file review with each earlier completion in full, if the log still has it.
func (v *View) Unabridged(r *record.Review) (*record.Review, error) {
	if !slices.ContainsFunc(r.Earlier, record.Completion.IsAbridged) {
		return r, nil
	}
	whole := record.Clone(r)
	for entry, err := range v.Log.Entries(replica.Filter{SubjectType: record.Reviews.Name, Subject: r.ID}) {
		if err != nil {
			return nil, err
		}
		version, _ := Decode(entry)
		was, held := version.(*record.Review)
		if !held || was.Status != record.Challenged {
			continue
		}
		for i, earlier := range whole.Earlier {
			if earlier.CompletedAt.Time().Equal(was.CompletedAt.Time()) {
				whole.Earlier[i] = record.Completion{CompletedAt: was.CompletedAt, Score: was.Score, Notes: was.Notes,
					ChallengeNote: was.ChallengeNote, Findings: was.Findings}
			}
		}
	}
	return whole, nil
}

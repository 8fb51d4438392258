package record

import (
	"fmt"

	"example.com/counterfoil/shared/refusal"
)

// Twins finds records that must not stand together: two live ARs with one FRN, or two annual reviews of one AR
// and year. The first edition allowed both, so this is no part of any action, and a replay does not test it.
type Twins struct{ first map[string]Record }

// twinKey is equal for twins, and empty for a record that can have none.
func twinKey(r Record) string {
	switch r := r.(type) {
	case *AR:
		if r.FRN != "" && r.Status != Terminated {
			return r.FRN
		}
	case *AnnualReview:
		// An import may have had to infer the year, and must not bar the real review of it.
		if !r.Imported {
			return fmt.Sprint(r.ARID, r.CycleYear)
		}
	}
	return ""
}

// Add returns the first twin of r among those added before it, or nil.
func (t *Twins) Add(r Record) Record {
	key := twinKey(r)
	if first := t.first[key]; key == "" || first != nil {
		return first
	}
	if t.first == nil {
		t.first = map[string]Record{}
	}
	t.first[key] = r
	return nil
}

// Refuse is [Twins.Add], with a refusal that names the twin.
func (t *Twins) Refuse(r Record) error {
	var field, message string
	switch first := t.Add(r).(type) {
	case *AR:
		field, message = "frn", fmt.Sprintf("%s, which is %s, already has the FRN %s. Edit that AR, or terminate it first.",
			first.LegalName, lower(first.Status), first.FRN)
	case *AnnualReview:
		field, message = "cycleYear", fmt.Sprintf("This AR already has an annual review for %d (%s), begun on %s. "+
			"Its id is %s.", first.CycleYear, lower(first.Status), first.CreatedAt.Date().Long(), first.ID)
	default:
		return nil
	}
	refused := refusal.New(refusal.IllegalTransition, "%s", message)
	refused.Details.Problems = []refusal.Problem{{Field: field, Message: message}}
	return refused
}

// RefuseTwin refuses a change that would give a record a twin. One that has a twin already can still be changed.
func RefuseTwin(next Record, c *Change) error {
	key := twinKey(next)
	if key == "" || c.Before != nil && twinKey(c.Before) == key {
		return nil
	}
	others, err := c.Records.List(KindOf(next), next.Base().ARID)
	if err != nil {
		return err
	}
	var twins Twins
	for _, other := range others {
		twins.Add(other)
	}
	return twins.Refuse(next)
}

package importer

import (
	"cmp"
	"slices"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// narrowTo keeps the ARs that were appointed on the date in a cell, if there are any.
func narrowTo(text string, ars []*record.AR) []*record.AR {
	date, err := cell.Date(text)
	if err != nil {
		return ars
	}
	on := day.New(date.Date())
	if narrowed := slices.DeleteFunc(slices.Clone(ars), func(ar *record.AR) bool {
		return ar.AppointedOn != on
	}); len(narrowed) > 0 {
		return narrowed
	}
	return ars
}

// appointmentOn returns the one appointment that was in force on a day, if the ARs are all one firm.
func appointmentOn(on day.Date, ars []*record.AR) (found *record.AR) {
	for _, ar := range ars {
		if on == "" || ar.FRN == "" || ar.FRN != ars[0].FRN || ar.AppointedOn == "" {
			return nil
		}
		if on < ar.AppointedOn || ar.TerminatedOn != "" && on > ar.TerminatedOn {
			continue
		}
		if found != nil {
			return nil
		}
		found = ar
	}
	return found
}

// dayOf returns the day that a record is about, or the empty date.
func dayOf(r record.Record) day.Date {
	switch r := r.(type) {
	case *record.Breach:
		return r.AwareAt.Date()
	case *record.ConductEvent:
		return r.OccurredAt.Date()
	case *record.LedgerEntry:
		return r.Date
	case *record.Review:
		return r.CompletedAt.Date()
	case *record.AnnualReview:
		return r.SignedOffAt.Date()
	case *record.ActionItem:
		return r.DueOn
	case *record.Agreement:
		return r.From
	case *record.Person:
		return r.StartedOn
	case *record.Notice:
		return cmp.Or(r.EffectiveOn, r.SentAt.Date())
	case *record.Approval:
		return cmp.Or(r.TriggeredOn, r.FirstUsedOn)
	case *record.MIReturn:
		if r.Year != 0 && r.Quarter != 0 {
			return r.Period().Last()
		}
	}
	return ""
}

package checks

import (
	"cmp"
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A period runs from one day to another, both included.
type period struct{ from, to day.Date }

func (p period) holds(d day.Date) bool { return p.from <= d && d <= p.to }

func (p period) isEmpty() bool { return p.from > p.to }

func (p period) over(months int) bool { return p.to > p.from.AddMonths(months) }

// since returns the part of the period from a day on, which may be empty.
func (p period) since(d day.Date) period { return period{max(p.from, d), p.to} }

// within returns the part of the period that is also in another, which may be empty.
func (p period) within(other period) period {
	return period{max(p.from, other.from), min(p.to, other.to)}
}

func (p period) String() string { return "from " + p.from.Long() + " to " + p.to.Long() }

// tenure returns the days so far for which the firm has answered for the AR, if its record says.
func (h *history) tenure(ar *record.AR) (_ period, ok bool) {
	end := h.today
	if ar.Status == record.Terminated {
		end = ar.TerminatedOn
	}
	return period{ar.AppointedOn, min(end, h.today)}, known(ar.AppointedOn) && known(end)
}

func (h *history) undatedTenure(ar *record.AR) Result {
	return h.about(ar, "appointedOn", "terminatedOn").is(CannotTest,
		"%s lacks a date of appointment or of termination.", h.name(ar))
}

// A mark is an act that restarts a clock.
type mark struct {
	on  day.Date
	seq int64
}

// A gap is the time between two marks, or between a mark and the edge of a period.
type gap struct {
	period
	seqs []int64
	// after is the entry of the mark that opens it, or 0 for the first gap.
	after int64
}

// gaps cuts the period at each mark within it.
func gaps(within period, marks []mark) []gap {
	slices.SortFunc(marks, func(a, b mark) int { return cmp.Or(cmp.Compare(a.on, b.on), cmp.Compare(a.seq, b.seq)) })
	found := []gap{{period: within}}
	for _, m := range marks {
		if within.holds(m.on) {
			last := &found[len(found)-1]
			last.to, last.seqs = m.on, append(last.seqs, m.seq)
			found = append(found, gap{period{m.on, within.to}, []int64{m.seq}, m.seq})
		}
	}
	return found
}

func seqsOf(marks []mark) (seqs []int64) {
	for _, m := range marks {
		seqs = append(seqs, m.seq)
	}
	return seqs
}

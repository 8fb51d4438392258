package checks

import (
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A subject is a result that awaits its verdict.
type subject Result

// about returns r as a subject, resting on its newest version and on the entries
// that gave the named date fields their values. It counts as imported if an import
// gave any of those, or, for an imported record, if none has a value.
func (p *picture) about(r record.Record, fields ...string) subject {
	meta := r.Base()
	s := subject{SubjectID: meta.ID, SubjectType: record.KindOf(r).Name, ARID: record.Owner(r), Seqs: []int64{p.traceOf(r).heldAt}}
	stated := false
	for _, field := range fields {
		if st, ok := p.lastStatement(meta.ID, field); ok {
			s, stated = s.citing(st.seq), true
			s.Imported = s.Imported || st.imported
		}
	}
	s.Imported = s.Imported || meta.Imported && fields != nil && !stated
	return s
}

func (s subject) citing(seqs ...int64) subject {
	s.Seqs = slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.Seqs, seqs))))
	return s
}

// resting adds other records to those that s rests on.
func resting[R record.Record](p *picture, s subject, records ...R) subject {
	seqs := make([]int64, len(records))
	for i, r := range records {
		seqs[i], s.Imported = p.traceOf(r).heldAt, s.Imported || r.Base().Imported
	}
	return s.citing(seqs...)
}

func (s subject) is(outcome Outcome, format string, args ...any) Result {
	s.Outcome, s.Message = outcome, fmt.Sprintf(format, args...)
	return Result(s)
}

func failIf(failed bool) Outcome {
	if failed {
		return Exception
	}
	return Pass
}

func anyException(results []Result) bool {
	return slices.ContainsFunc(results, func(r Result) bool { return r.Outcome == Exception })
}

// known reports whether d is a real date. Only a dishonest server writes a false one.
func known(d day.Date) bool { return d.Check() == nil }

func long(d day.Date) string {
	if !known(d) {
		return "an unknown date"
	}
	return d.Long()
}

// words writes a choice as it stands in the middle of a sentence.
func words[S ~string](choice S) string { return strings.ReplaceAll(string(choice), "-", " ") }

func days(n int) string { return evidence.Count(n, "day", "days") }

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
// that gave the named fields their values. It counts as imported if an import gave
// any of those, or, for an imported record, if none has a value.
func (h *history) about(r record.Record, fields ...string) subject {
	meta := r.Base()
	s := subject{SubjectID: meta.ID, SubjectType: record.KindOf(r).Name, ARID: record.About(r), Seqs: []int64{h.seqOf(r)}}
	stated := false
	for _, field := range fields {
		if v := h.origin(r, field); v != nil {
			s, stated = s.citing(v.seq, v.origin.seq), true
			s.Imported = s.Imported || v.origin.imported
		}
	}
	s.Imported = s.Imported || meta.Imported && fields != nil && !stated
	return s
}

// aboutLog is the subject of a result that no one record is.
func (h *history) aboutLog() subject {
	return subject{SubjectID: h.tenant, SubjectType: evidence.SubjectLog, Seqs: []int64{}}
}

func (t *trace) subject() subject {
	return subject{SubjectID: t.id, SubjectType: t.kind.Name, ARID: t.owner}
}

func (e *entry) subject() subject {
	return subject{SubjectID: e.SubjectID, SubjectType: e.SubjectType, ARID: e.ARID, Seqs: []int64{e.Seq}}
}

func (s subject) citing(seqs ...int64) subject {
	all := slices.Concat(s.Seqs, seqs)
	slices.Sort(all)
	s.Seqs = slices.Compact(all)
	return s
}

// resting adds other records to those that s rests on.
func resting[R record.Record](h *history, s subject, records ...R) subject {
	seqs := make([]int64, len(records))
	for i, r := range records {
		seqs[i], s.Imported = h.seqOf(r), s.Imported || r.Base().Imported
	}
	return s.citing(seqs...)
}

// fault names what would be wrong, for a subject that can have more than one thing wrong with it.
func (s subject) fault(format string, args ...any) subject {
	s.faults = append(slices.Clip(s.faults), fmt.Sprintf(format, args...))
	return s
}

func (s subject) is(outcome Outcome, format string, args ...any) Result {
	s.Outcome, s.Message = outcome, fmt.Sprintf(format, args...)
	return Result(s)
}

func (s subject) lead(format string, args ...any) Result {
	s.Lead = true
	return s.is(Exception, format, args...)
}

// saying adds a sentence to a result that already has its verdict.
func (s subject) saying(sentence string) Result {
	s.Message += " " + sentence
	return Result(s)
}

func only(r Result) []Result { return []Result{r} }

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
func known(d day.Date) bool { return d != "" && d.Check() == nil }

func long(d day.Date) string {
	if !known(d) {
		return "an unknown date"
	}
	return d.Long()
}

// words writes a choice as it stands in the middle of a sentence.
func words[S ~string](choice S) string { return strings.ReplaceAll(string(choice), "-", " ") }

func days(n int) string { return evidence.Count(n, "day", "days") }

func businessDays(n int) string { return evidence.Count(n, "business day", "business days") }

// maxQuoted is how many characters of the firm's own words a message repeats.
const maxQuoted = 300

// quoted sets the firm's own words on one line, between quotation marks.
func quoted(text string) string {
	line := []rune(strings.Join(strings.Fields(text), " "))
	if len(line) > maxQuoted {
		line = append(line[:maxQuoted], '…')
	}
	return "“" + string(line) + "”"
}

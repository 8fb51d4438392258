package checks

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// A write is what a user is about to ask for.
type write struct {
	by    record.Actor
	verb  string
	on    record.Record
	patch string
}

var previews = []struct {
	// want is each new result's check and label, and says is part of their messages.
	name, want, says string
	story            func(*server) write
}{
	{"a timely response", "", "", func(s *server) write {
		return write{s.officer, record.Update, s.complain("2023-01-03"), `{"finalResponseOn":"2023-01-03"}`}
	}},
	{"a complaint that is already overdue as it is entered", "complaint-response Exception, backdated-entry Lead", "due by 28 Feb 2023", func(s *server) write {
		s.on("2023-04-03")
		return write{s.officer, record.Create, &record.ConductEvent{},
			fmt.Sprintf(`{"arId":%q,"type":"complaint","detail":"A fee.","occurredAt":%q}`, s.ar.ID, noon("2023-01-03"))}
	}},
	{"a late response to a complaint that was overdue anyway", "", "", func(s *server) write {
		e := s.complain("2023-01-03")
		s.on("2023-04-03")
		return write{s.officer, record.Update, e, `{"finalResponseOn":"2023-04-03"}`}
	}},
	{"a new name, which rewords what stands", "", "", func(s *server) write {
		s.complain("2023-01-03")
		s.on("2024-06-03")
		return write{s.admin, record.Update, s.ar, `{"legalName":"Renamed Advisers Ltd"}`}
	}},
	{"an overdue complaint retyped", "complaint-response Lead", "saying “It was a course.”", func(s *server) write {
		e := s.complain("2023-01-03")
		s.on("2023-04-03")
		return write{s.officer, record.Update, e, `{"type":"training","reason":"It was a course."}`}
	}},
	{"a lead that an amendment would clear", "breach-notification Lead, breach-downgraded Lead", "cleared by an amendment", func(s *server) write {
		b := s.breach()
		s.on("2023-02-01")
		return write{s.officer, record.Update, b, `{"severity":"minor"}`}
	}},
	{"a second late entry on one record", "backdated-entry Lead", "“Final response on”", func(s *server) write {
		s.on("2023-02-10")
		e := s.complain("2023-01-03")
		return write{s.officer, record.Update, e, `{"finalResponseOn":"2023-01-04"}`}
	}},
	{"a late notice, which the server copies to its breach", "data-breach-notice Exception", "is dated 20 Jan 2023", func(s *server) write {
		b := s.reportAware("2023-01-03", "")
		s.on("2023-01-20")
		return write{s.admin, record.Create, &record.Notice{},
			fmt.Sprintf(`{"breachId":%q,"regulator":"ICO","sentAt":%q}`, b.Base().ID, noon("2023-01-20"))}
	}},
	{"a blank annual review signed off", "annual-review-content Lead", "nothing under “Solvency”", func(s *server) write {
		return write{s.admin, "sign-off", s.inReview(), `{"conclusion":"continue"}`}
	}},
	{"the firm's own setting loosened", "loose-setting Lead", "to 60", func(s *server) write {
		return write{s.admin, record.Update, s.firm, `{"miDueDays":60}`}
	}},
}

func TestAPreviewGivesWhatAWriteWouldNewlyRaise(t *testing.T) {
	for _, p := range previews {
		t.Run(p.name, func(t *testing.T) {
			s := newServer(t, "2023-01-03")
			w := p.story(s)
			s.stepUp(w.by, record.Facts{})
			v, err := view.New(s.replica(), "")
			s.must(err)
			results, err := Preview(t.Context(), v, Options{}, s.draftOf(w, v))
			s.must(err)

			s.do(w.by, w.verb, w.on, w.patch)
			afterwards := s.results(Options{})
			var labels, messages []string
			for _, r := range results {
				labels, messages = append(labels, r.Check+" "+r.Label()), append(messages, r.Message)
				if slices.ContainsFunc(r.Seqs, func(seq int64) bool { return seq >= v.Log.Size }) {
					t.Errorf("it cites an entry that does not exist: %+v", r)
				}
				if !slices.ContainsFunc(afterwards, func(later Result) bool { return later.Check == r.Check && later.Label() == r.Label() }) {
					t.Errorf("the write did not raise %+v", r)
				}
			}
			if got, text := strings.Join(labels, ", "), strings.Join(messages, "\n"); got != p.want || !strings.Contains(text, p.says) {
				t.Errorf("got %q, want %q saying %q:\n%s", got, p.want, p.says, text)
			}
		})
	}
}

// draftOf applies the rules to a write, as a form does.
func (s *server) draftOf(w write, v *view.View) Draft {
	kind := record.KindOf(w.on)
	change := &record.Change{Now: s.Now, Actor: w.by, Records: v}
	change.Before, _ = v.Get(kind, w.on.Base().ID) // A new record has none.
	action, err := kind.Choose(w.by, w.verb, change.Before, s.Now)
	s.must(err)
	next, err := action.Apply([]byte(w.patch), change)
	s.must(err)
	return Draft{Record: next, Action: action.Name(), Actor: w.by, At: s.Now, Facts: change.Facts}
}

func TestAPreviewReadsNoOtherARAndRefusesABadDraft(t *testing.T) {
	s := newServer(t, "2023-01-03")
	own, other := s.breach(), s.newAR()
	s.do(s.officer, record.Create, &record.Breach{}, s.report(other))
	v, err := view.New(s.replica(), "")
	s.must(err)
	tl, err := readExcerpt(t.Context(), v, Options{}, s.ar.ID)
	s.must(err)
	if breaches := tl.byKind[record.Breaches]; len(breaches) != 1 || tl.stubAt(breaches[0]).id != own.Base().ID ||
		len(tl.byKind[record.ARs]) != 1 || len(tl.byKind[record.Rubrics]) != 1 || tl.replay.edition != record.LatestEdition {
		t.Errorf("it read %v, in edition %d", tl.byKind, tl.replay.edition)
	}
	for says, bad := range map[string]Draft{
		"has no record":              {Action: "breach.update"},
		"with no id":                 {Record: &record.Breach{}, Action: "breach.update"},
		`no action "ar.update" on b`: {Record: own, Action: "ar.update"},
	} {
		if _, err := Preview(t.Context(), v, Options{}, bad); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%+v gives %v, want %q", bad, err, says)
		}
	}
}

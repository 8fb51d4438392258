package checks

import (
	"bytes"
	"crypto/rand"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
)

// A laptop holds one user's key, which the server does not.
type laptop struct {
	*server
	owner    record.Actor
	signer   countersign.Signer
	previous evidence.Hash
}

func (s *server) enrolLaptop(owner record.Actor) *laptop {
	signer, err := countersign.NewSigner(owner.ID, []byte(rand.Text()+rand.Text()))
	s.must(err)
	l := &laptop{server: s, owner: owner, signer: signer}
	l.log(countersign.ActionEnrol, countersign.Data{Key: signer.Key.String()})
	return l
}

func (l *laptop) log(action string, data countersign.Data) int64 {
	e := evidence.Event{Action: action, ActorRole: string(l.owner.Role), ActorUserID: l.owner.ID,
		SubjectType: evidence.SubjectAccess, SubjectID: l.owner.ID}
	if action != countersign.ActionCountersign {
		e.StepUpSeq = l.stepUp(l.owner, record.Facts{})
	}
	text, err := json.Marshal(data)
	l.must(err)
	return l.Add(e, string(text), "")
}

// note is the laptop's next countersignature, of one entry.
func (l *laptop) note(seq int64) countersign.Data {
	note, err := l.signer.Sign(countersign.Statement{Tenant: l.firm.ID, Acts: countersign.PositionsOf(seq),
		Last: evidence.Sum(l.Entries[seq].Event), Previous: l.previous})
	l.must(err)
	l.previous = note.Hash()
	return countersign.Data{Note: string(note.Signed)}
}

// write has the server make a write, and countersigns it.
func (l *laptop) write(verb string, r record.Record, patch string) record.Record {
	made := l.do(l.owner, verb, r, patch)
	l.log(countersign.ActionCountersign, l.note(l.last))
	return made
}

func (l *laptop) endorse(later *laptop) {
	data, err := l.signer.Endorse(later.signer.Key)
	l.must(err)
	l.log(countersign.ActionEndorse, data)
}

// A forger is a server that holds the log's key, in a firm whose director has signed off two annual reviews.
type forger struct {
	*server
	director *laptop
	// start is the log before any of that, from which it can be written again.
	start *logtest.Log
	// signOff is the first sign-off's entry. Its countersignature comes next.
	signOff int64
}

func newForger(t *testing.T) *forger {
	s := newServer(t, "2023-01-03")
	f := &forger{server: s, start: s.Fork()}
	s.breach()
	f.director = s.enrolLaptop(s.admin)
	f.director.write("sign-off", s.inReview(), `{"signOffNotes":"I have doubts."}`)
	f.signOff = s.last
	f.director.write("sign-off", s.inReview(), "")
	return f
}

// rewrite makes the log again, chained and signed afresh, with each entry as edit leaves it.
func (f *forger) rewrite(edit func(e *evidence.Event, body []byte) []byte) {
	again := f.start.Fork()
	for _, entry := range f.Entries[len(again.Entries):] {
		e, err := evidence.ParseEvent(entry.Event)
		f.must(err)
		body := edit(&e, entry.Body)
		again.Now, e.BodyHash = e.At, evidence.Hash{}
		again.AddParts(e, body, entry.Client)
	}
	f.Log = again
}

func (f *forger) replace(old, replacement string) {
	f.rewrite(func(_ *evidence.Event, body []byte) []byte {
		if body == nil {
			return nil
		}
		return bytes.ReplaceAll(body, []byte(old), []byte(replacement))
	})
}

// drop puts a harmless entry in the place of each one chosen, so that no other moves.
func (f *forger) drop(chosen func(*evidence.Event) bool) {
	f.rewrite(func(e *evidence.Event, body []byte) []byte {
		if !chosen(e) {
			return body
		}
		e.Action, e.StepUpSeq = record.ActionSync, evidence.NoSeq
		return nil
	})
}

// reviewed returns what a reviewer's checks raise under one name, in a log that verifies.
func (s *server) reviewed(name string, given ...Fingerprint) []Result {
	_, err := s.Verify(s.Key, s.Checkpoint(), evidence.Options{})
	s.must(err)
	results := s.results(Options{Fingerprints: given})
	return slices.DeleteFunc(results, func(r Result) bool { return r.Check != name })
}

func TestAServerWithEveryKeyCannotForgeAUsersAct(t *testing.T) {
	for _, c := range []struct {
		name, want string
		says       []string
		lie        func(*forger)
	}{
		{"it is honest", "pass pass", []string{"cover 2 acts", "the fingerprint that its owner gave"}, func(*forger) {}},
		{"it invents a sign-off", "lead pass pass", []string{"annual-review.sign-off", "server's word only"}, func(f *forger) {
			f.do(f.admin, "sign-off", f.inReview(), "")
		}},
		{"it invents a sign-off and its signature", "exception lead pass", []string{"false countersignature"}, func(f *forger) {
			f.do(f.admin, "sign-off", f.inReview(), "")
			text, _, _ := strings.Cut(f.director.note(f.last).Note, "\n\n")
			_, copied, _ := strings.Cut(f.director.note(f.signOff).Note, "\n\n")
			f.director.log(countersign.ActionCountersign, countersign.Data{Note: text + "\n\n" + copied})
		}},
		{"it alters a sign-off", "exception lead lead pass", []string{"has been changed"}, func(f *forger) {
			f.replace("I have doubts.", "All is well.")
		}},
		{"it rewrites history before a signed entry", "exception lead lead pass", []string{"an entry before it"}, func(f *forger) {
			f.replace(`"material"`, `"minor"`)
		}},
		{"it drops a countersignature", "exception exception lead lead pass", []string{"one was dropped"}, func(f *forger) {
			f.drop(func(e *evidence.Event) bool { return e.Seq == f.signOff+1 })
		}},
		{"it drops the newest countersignature", "lead pass pass", []string{"server's word only"}, func(f *forger) {
			f.drop(func(e *evidence.Event) bool { return e.Seq == f.last+1 })
		}},
		{"it drops a key altogether", "cannot-test exception", []string{"It was dropped or replaced"}, func(f *forger) {
			f.drop(countersign.IsOwn)
		}},
		{"it enrols a key of its own for the director", "lead pass pass", []string{"no earlier key", "1 act rests on it"},
			func(f *forger) { f.enrolLaptop(f.admin).write("sign-off", f.inReview(), "") }},
		{"it endorses its own key with another of its own", "lead pass pass", []string{"1 act rests on it"}, func(f *forger) {
			first, second := f.enrolLaptop(f.admin), f.enrolLaptop(f.admin)
			first.endorse(second)
			second.write("sign-off", f.inReview(), "")
		}},
		{"it endorses its own key with itself", "exception lead pass", []string{"only an earlier key"}, func(f *forger) {
			own := f.enrolLaptop(f.admin)
			own.endorse(own)
		}},
		{"it enrols the first key of a user who has none", "cannot-test pass pass", []string{"only they can say"},
			func(f *forger) { f.enrolLaptop(f.officer).write("complete", f.marked(), "") }},
		{"it signs with a stolen key that was revoked", "exception lead pass", []string{"had been revoked"}, func(f *forger) {
			f.director.log(countersign.ActionRevoke, countersign.Data{Key: f.director.signer.Key.String()})
			f.director.write("sign-off", f.inReview(), "")
		}},
		{"the director endorses a second laptop", "pass pass", []string{"cover 3 acts"}, func(f *forger) {
			second := f.enrolLaptop(f.admin)
			second.write("sign-off", f.inReview(), "")
			f.director.endorse(second)
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			f := newForger(t)
			c.lie(f)
			results := f.reviewed("countersignature", Fingerprint{f.admin.ID, f.director.signer.Key.Fingerprint()})
			// The firm set its risk weights before anyone had a key.
			results = slices.DeleteFunc(results, func(r Result) bool { return strings.HasPrefix(r.Message, "1 terminal action is") })
			slices.SortFunc(results, func(a, b Result) int { return strings.Compare(a.Label(), b.Label()) })
			for _, says := range c.says {
				expect(t, results, c.want, says)
			}
		})
	}
}

func TestPrunedKeysAndCountersignaturesRaiseNoAlarm(t *testing.T) {
	f := newForger(t)
	for i, entry := range f.Entries[:f.signOff+2] {
		if e, _ := evidence.ParseEvent(entry.Event); countersign.IsOwn(&e) {
			f.Entries[i].Body = nil
		}
	}
	results := f.check("countersignature", nil)
	if counts := Gather(results...).Count(); counts != (Counts{Pass: 1, CannotTest: 2}) {
		t.Errorf("got %v: %+v", counts, results)
	}
}

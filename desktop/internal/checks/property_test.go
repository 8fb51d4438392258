package checks

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A gamer makes any write that the rules permit, knowing nothing of the checks.
type gamer struct {
	*server
	*rand.Rand
}

// gamed are the kinds that any check rests on.
var gamed = []*record.Kind{
	record.ARs, record.ARs, record.Breaches, record.Breaches, record.ConductEvents, record.ConductEvents, record.MIReturns, record.Reviews,
	record.AnnualReviews, record.LedgerEntries, record.CalendarItems, record.Notices, record.Approvals, record.Firms,
	record.ActionItems, record.Agreements, record.People,
}

func pick[T any](g gamer, from []T) T { return from[g.IntN(len(from))] }

// write tries one random action with random values, and reports whether it was accepted.
func (g gamer) write() bool {
	kind := pick(g, gamed)
	existing, _ := g.List(kind, uuid.Nil)
	var before record.Record
	target := kind.New()
	if len(existing) > 0 && (len(existing) > 2 || g.IntN(3) > 0) {
		before = pick(g, existing)
		target = record.Clone(before)
	}
	by := pick(g, []record.Actor{g.admin, g.admin, g.officer, g.adviser})
	// A firm with one admin can never require a second signer.
	offered := slices.DeleteFunc(kind.Offered(by, before, g.Now), func(a *record.Action) bool {
		return a.Verb == record.Attach || a.Verb == record.RequireSecondSigner
	})
	if len(offered) == 0 {
		return false
	}
	action, facts := pick(g, offered), record.Facts{}
	for _, value := range action.Inputs(target, &facts) {
		if !value.Applies() {
			continue
		}
		needed := value.IsBlank() && (value.IsNeeded() || value.Name == "arId" || value.Type == record.Number) || slices.Contains(action.Needs, value.Name)
		if needed || g.IntN(5) == 0 {
			g.fill(value)
		}
	}
	if e, ok := pick(g, g.records).(*record.LedgerEntry); ok && kind == record.LedgerEntries && before == nil {
		target = e.Reversal()
	}
	if by.Role == record.ARUser && target.Base().ARID != by.ARID {
		return false
	}
	_, err := g.ask(by, action.Verb, target, string(action.Patch(before, target, facts)))
	return err == nil
}

func (g gamer) fill(value record.Value) {
	past := day.Of(g.Now).AddDays(-pick(g, []int{0, 1, 3, 9, 25, 60, 200, 500}))
	text := fmt.Sprint("Example ", g.IntN(1000))
	switch {
	case !value.Required && !value.IsBlank() && g.IntN(3) == 0:
		text = ""
	case value.Name == "findings":
		for _, row := range value.Rows() {
			_ = row[slices.IndexFunc(row, func(c record.Value) bool { return c.Name == "outcome" })].Set(pick(g, []string{"pass", "fail", "n/a"}))
		}
		return
	case value.Type == record.Choice || value.Type == record.Lines && len(value.Choices) > 0:
		text = value.Choices[min(g.IntN(len(value.Choices)), g.IntN(len(value.Choices)+2))]
	case value.Type == record.Date || value.Type == record.Instant:
		text = string(past)
	case value.Name == "year" || value.Name == "cycleYear":
		text = fmt.Sprint(past.Year())
	case value.Type == record.Number || value.Type == record.Money:
		text = fmt.Sprint(pick(g, []int{0, 1, 2, 3, 4, 4, 20}))
	case value.Ref == record.AnyKind || value.Name == "subjectType":
		return
	case value.Type == record.Flag:
		text = pick(g, []string{"yes", "no"})
	case value.Type == record.Reference:
		records, _ := g.List(record.Lookup(value.Ref), uuid.Nil)
		text = ""
		if len(records) > 0 {
			text = pick(g, records[:min(len(records), 3)]).Base().ID.String()
		}
	case value.Type != record.Text && value.Type != record.LongText, value.Claim == record.NoClaim && !value.Required && value.Type == record.Text:
		return
	}
	_ = value.Set(text) // What cannot be typed stays as it was.
}

// accounts reports whether a later result still tells the reviewer of an earlier exception.
func accounts(now, was Result) bool {
	switch check, _ := Named(was.Check); {
	case now.Outcome != Exception:
		// A downgrade is answered by a notice, and the pass tells of both.
		return was.Check == "breach-downgraded" && now.Check == was.Check && now.SubjectID == was.SubjectID
	case was.Check == "firm-filings":
		// Its subject moves from the firm to the record of the filing, once there is one.
		return now.Check == was.Check || now.Check == clearedLater && now.ARID == uuid.Nil
	case now.SubjectID != was.SubjectID:
		return false
	case was.Check == clearedLater:
		return true
	default:
		return now.Check == check.Name || now.Check == clearedLater
	}
}

func TestNoPermittedWritesTurnAnExceptionIntoASilentPass(t *testing.T) {
	// The seeds go on until each of these has had something to hide, so that a new action cannot thin the test.
	unraised := []string{"appointment-notice", "termination-notice", "annual-review-gap", "complaint-response",
		"breach-notification", "outside-scope", "supervision-gap", "firm-filings", "loose-setting", "written-agreement",
		"approved-people", "overdue-action", clearedLater}
	for seed := uint64(0); seed < 12 || len(unraised) > 0 && seed < 60; seed++ {
		g := gamer{newServer(t, "2023-06-01"), rand.New(rand.NewPCG(seed, 13))}
		var earlier []Result
		for step := 0; step < 110; {
			if !g.write() {
				continue
			}
			step++
			if g.IntN(3) == 0 {
				g.Now = g.Now.Add(time.Duration(pick(g, []int{1, 4, 20, 90})) * 24 * time.Hour)
			}
			results := g.results(Options{})
			for _, was := range earlier {
				if !slices.ContainsFunc(results, func(now Result) bool { return accounts(now, was) }) {
					t.Fatalf("seed %d: by entry %d (%.400s), nothing is left of this in %s: %s", seed, g.last, g.Entries[g.last].Body, was.Check, was.Message)
				}
			}
			earlier = slices.DeleteFunc(results, func(r Result) bool { return r.Outcome != Exception || r.graced })
			for _, r := range earlier {
				unraised = slices.DeleteFunc(unraised, func(name string) bool { return name == r.Check })
				if r.Check == "control-bypassed" || r.Check == "score-mismatch" {
					t.Fatalf("seed %d: a permitted write fails %s: %s", seed, r.Check, r.Message)
				}
			}
		}
	}
	if len(unraised) > 0 {
		t.Errorf("no history gave these anything to hide: %v", unraised)
	}
}

// A diary is what a compliant firm will do on each day.
type diary map[day.Date][]func()

func (d diary) plan(on day.Date, act func()) { d[on] = append(d[on], act) }

func TestACompliantHistoryRaisesNothing(t *testing.T) {
	for seed := range uint64(6) {
		g, d := gamer{newServer(t, "2023-06-01"), rand.New(rand.NewPCG(seed, 14))}, diary{}
		g.superviseWell(d)
		for today := day.Date("2023-06-02"); today < "2026-06-01"; today = today.AddDays(1) {
			g.on(today)
			g.liveWell(d, today)
			for len(d[today]) > 0 {
				act := d[today][0]
				d[today] = d[today][1:]
				act()
			}
		}
		results := g.results(Options{})
		if counts := Gather(results...).Count(); counts.Pass < 50 {
			t.Errorf("seed %d gives only %s", seed, counts)
		}
		for _, r := range results {
			if r.Outcome == Exception {
				t.Errorf("seed %d, %s: %s", seed, r.Check, r.Message)
			}
		}
	}
}

func (g gamer) current() *record.AR { return g.records[g.index(record.ARs, g.ar.ID)].(*record.AR) }

func (g gamer) settings() *record.Firm {
	return g.records[g.index(record.Firms, g.firm.ID)].(*record.Firm)
}

func (g gamer) complaintsIn(q day.Quarter) (count int) {
	for _, r := range g.records {
		if e, ok := r.(*record.ConductEvent); ok && e.OccurredAt.Date().Quarter() == q {
			count++
		}
	}
	return count
}

// superviseWell plans each recurring duty, on any day up to the last that is allowed.
func (g gamer) superviseWell(d diary) {
	g.assess("2023-05-02", "appoint")
	g.add(record.People, `"name":"Example Director","function":"CF1","approvedOn":"2023-05-02","startedOn":"2023-06-01"`)
	terms := g.add(record.Agreements, `"signedOn":"2023-05-02","from":"2023-06-01","activities":["introducing","advising-mortgages"]`)
	g.do(g.admin, "grant", g.ar, `{"activity":"introducing"}`)
	for on := day.Date("2023-06-01").AddDays(300 + g.IntN(66)); on < "2026-06-01"; on = on.AddDays(300 + g.IntN(66)) {
		d.plan(on, func() {
			failed := g.do(g.officer, record.Update, g.marked(), `{"findings":[{"item":"2","outcome":"fail","evidence":"Not on file."}]}`)
			g.do(g.officer, "complete", failed, "")
			d.plan(on.AddDays(g.IntN(31)), func() {
				today := day.Of(g.Now)
				a := g.require(today.AddDays(20), `,"subjectType":"review","subjectId":%q`, failed.Base().ID)
				d.plan(today.AddDays(g.IntN(21)), func() { g.do(g.officer, "close", a, `{"evidence":"Seen."}`) })
			})
			g.do(g.officer, record.Update, terms, fmt.Sprintf(`{"lastReviewedOn":%q}`, on))
			g.do(g.admin, record.Create, &record.Approval{}, fmt.Sprintf(`{"type":"self-assessment","title":"Ours","approver":"governing-body","approvedOn":%q}`, on))
			if g.current().Type == record.FullAR {
				r := g.do(g.officer, record.Create, &record.AnnualReview{}, fmt.Sprintf(`{"arId":%q,"cycleYear":%d,"solvency":"a%[3]s",
					"fitnessAndPropriety":"b%[3]s","competence":"c%[3]s","controlsAndResources":"d%[3]s","consumerDuty":"e%[3]s"}`, g.ar.ID, on.Year(), on))
				g.do(g.admin, "sign-off", g.do(g.officer, "submit", r, ""), `{"conclusion":"continue"}`)
			}
		})
	}
	for q := (day.Quarter{Year: 2023, Number: 3}); q.Year < 2027; q = q.Add(1) {
		d.plan(q.Last().AddDays(1), func() {
			d.plan(q.Last().AddDays(1+g.IntN(g.settings().MIDueDays)), func() {
				m := g.do(g.adviser, record.Create, &record.MIReturn{}, fmt.Sprintf(`{"year":%d,"quarter":%d,"newBusinessCount":4,"complaintsReceived":%d}`,
					q.Year, q.Number, g.complaintsIn(q)))
				g.do(g.adviser, "submit", m, "")
			})
		})
	}
	d.plan(day.Date("2023-06-02").AddDays(g.IntN(400)), func() {
		g.do(g.admin, "grant", g.ar, `{"activity":"advising-mortgages"}`)
		d.plan(day.Of(g.Now).AddDays(1+g.IntN(300)), func() {
			g.do(g.admin, record.Update, g.ar, `{"type":"IAR"}`)
			g.do(g.admin, "revoke", g.ar, `{"activity":"advising-mortgages"}`)
		})
	})
}

// liveWell meets what turns up, in time by the rules of the day. Now and then the firm tightens those.
func (g gamer) liveWell(d diary, today day.Date) {
	switch g.IntN(80) {
	case 0:
		e, answered := g.complain(today), today.AddDays(g.IntN(57))
		member := pick(g, []string{"finalResponseOn", "delayLetterOn"})
		d.plan(answered, func() { g.do(g.officer, record.Update, e, fmt.Sprintf(`{%q:%q}`, member, answered)) })
		if final := answered.AddDays(g.IntN(57)); member == "delayLetterOn" {
			d.plan(final, func() { g.do(g.officer, record.Update, e, fmt.Sprintf(`{"finalResponseOn":%q}`, final)) })
		}
	case 1:
		b, sent := g.do(g.officer, "resolve", g.breach("remediate"), `{"rootCauses":["Haste"],"remediation":"Training."}`), today.AddBusinessDays(1+g.IntN(g.settings().MaterialNoticeDays))
		d.plan(sent, func() { g.notice(b, record.FCA, sent) })
	case 2:
		firm := g.settings()
		d.plan(today, func() {
			g.Now = g.Now.Add(time.Hour)
			g.do(g.admin, record.Update, g.firm, fmt.Sprintf(`{"materialNoticeDays":%d,"miDueDays":%d}`, max(firm.MaterialNoticeDays-1, 1), max(firm.MIDueDays-3, 1)))
		})
	}
}

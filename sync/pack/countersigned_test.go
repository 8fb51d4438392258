package pack

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

const benchmarkWrites = 20_000

// BenchmarkCountersigned verifies a pack with a countersignature for each write, and the same writes with none.
// "app" has what the window logs beside each write: a sync, and a step-up for each five. "bare" has only the writes.
func BenchmarkCountersigned(b *testing.B) {
	for _, shape := range []string{"app", "bare"} {
		b.Run(shape, func(b *testing.B) {
			plain, signed := timedVerify(b, shape == "app", false), timedVerify(b, shape == "app", true)
			without, with := time.Hour, time.Hour
			for b.Loop() {
				without, with = min(without, plain()), min(with, signed())
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(without.Seconds(), "without-s")
			b.ReportMetric(with.Seconds(), "with-s")
			b.ReportMetric(with.Seconds()/without.Seconds(), "ratio")
		})
	}
}

// timedVerify writes a pack, and returns what verifies it as the command does.
func timedVerify(b *testing.B, asTheApp, signs bool) func() time.Duration {
	l := writtenByOneUser(b, asTheApp, signs)
	dir, key := l.Pack(), l.Key
	return func() time.Duration {
		start := time.Now()
		p, err := Open(dir, Unlock{})
		if err != nil {
			b.Fatal(err)
		}
		defer p.Close()
		var audit countersign.Audit
		_, err = p.Verify(b.Context(), key, evidence.Options{Observe: audit.Add}, nil)
		if report := audit.Finish(); err != nil || signs && report.Signed != benchmarkWrites {
			b.Fatalf("%d signed: %v %v", report.Signed, report.Findings, err)
		}
		return time.Since(start)
	}
}

func writtenByOneUser(b *testing.B, asTheApp, signs bool) *logtest.Log {
	l, user := logtest.New(b, time.Date(2016, 1, 4, 9, 0, 0, 0, time.UTC)), uuid.New()
	by := func(action, subjectType string, subject uuid.UUID) evidence.Event {
		return evidence.Event{Action: action, ActorRole: "principal-admin", ActorUserID: user, SessionID: user,
			SubjectType: subjectType, SubjectID: subject}
	}
	signer, err := countersign.NewSigner(user, make([]byte, 32))
	if err != nil {
		b.Fatal(err)
	}
	if enrol := by(countersign.ActionEnrol, evidence.SubjectAccess, user); signs {
		enrol.StepUpSeq = 1
		l.Add(enrol, fmt.Sprintf(`{"key":%q}`, signer.Key), "")
	}
	statement := countersign.Statement{Tenant: l.Key.Tenant()}
	for i := range benchmarkWrites {
		if asTheApp && i%5 == 0 {
			l.Add(by(evidence.ActionStepUp, evidence.SubjectAccess, user), "", "")
		}
		id := uuid.New()
		seq := l.Add(by("breach.create", "breach", id), "", fmt.Sprintf(`{"id":%q,"arId":%[1]q,"status":"open",`+
			`"title":"Fee not disclosed","category":"conduct","severity":"material","customerImpact":"none",`+
			`"awareAt":%[2]q,"createdAt":%[2]q,"updatedAt":%[2]q,"description":%[3]q}`,
			id, l.Now.Format(evidence.TimeLayout), strings.Repeat("An invented account. ", 10)))
		if asTheApp {
			l.Add(by("audit.sync", evidence.SubjectAccess, user), fmt.Sprintf(`{"from":%d,"replica":%q}`, seq, user), "")
		}
		if !signs {
			continue
		}
		statement.Acts, statement.Last = countersign.PositionsOf(seq), evidence.Sum(l.Entries[seq].Event)
		note, err := signer.Sign(statement)
		if err != nil {
			b.Fatal(err)
		}
		body, err := evidence.NewBody(fmt.Appendf(nil, `{"note":%q}`, note.Signed), nil)
		if err != nil {
			b.Fatal(err)
		}
		l.AddParts(by(countersign.ActionCountersign, evidence.SubjectAccess, user), body, nil)
		statement.Previous = note.Hash()
	}
	return l
}

package cli_test

import (
	"fmt"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
)

// tenYears returns a pack of a firm that changes records in eight hours of each weekday, and its number of stamps.
// With no authority it has none.
func tenYears(b *testing.B, changesAnHour int, authority *logtest.Authority, signs bool) (pack string, stamps int) {
	start := time.Now().AddDate(-10, 0, -1).Truncate(24 * time.Hour)
	l := logtest.New(b, start)
	change := changer(b, l, signs)
	for date := start; date.Before(start.AddDate(10, 0, 0)); date = date.AddDate(0, 0, 1) {
		hours, changes := 8, changesAnHour
		if date.Weekday() == time.Saturday || date.Weekday() == time.Sunday {
			hours, changes = 1, 0
		}
		for hour := range hours {
			l.Now = date.Add(time.Duration(9+hour) * time.Hour)
			for range changes {
				change()
			}
			if authority != nil {
				l.AddStamp(authority.Stamp(l, l.Now))
				stamps++
			}
		}
	}
	return l.Pack(), stamps
}

// changer returns what changes an AR as one user, who may countersign each change.
func changer(b *testing.B, l *logtest.Log, signs bool) func() {
	user := uuid.New()
	ar := &record.AR{Meta: record.Meta{ID: uuid.New(), Status: record.Active}, LegalName: "Example Mortgages Ltd",
		Type: record.FullAR}
	access := evidence.Event{ActorRole: string(record.Admin), ActorUserID: user, SessionID: user,
		SubjectType: evidence.SubjectAccess, SubjectID: user}
	update, enrol, signature := access, access, access
	update.Action, update.SubjectType, update.SubjectID, update.ARID = "ar.update", record.ARs.Name, ar.ID, ar.ID
	enrol.Action, enrol.StepUpSeq, signature.Action = countersign.ActionEnrol, 1, countersign.ActionCountersign
	write := func() int64 { return l.Add(update, "", string(record.Encode(ar))) }
	if !signs {
		return func() { write() }
	}
	signer, err := countersign.NewSigner(user, make([]byte, 32))
	must(b, err)
	l.Add(enrol, fmt.Sprintf(`{"key":%q}`, signer.Key), "")
	statement := countersign.Statement{Tenant: l.Key.Tenant()}
	return func() {
		seq := write()
		statement.Acts, statement.Last = countersign.PositionsOf(seq), evidence.Sum(l.Entries[seq].Event)
		note, err := signer.Sign(statement)
		must(b, err)
		body, err := evidence.NewBody(fmt.Appendf(nil, `{"note":%q}`, note.Signed), nil)
		must(b, err)
		l.AddParts(signature, body, nil)
		statement.Previous = note.Hash()
	}
}

// BenchmarkVerifyTenYearsOfStamps runs the command on a log of a million changes: bare, with stamps, and with a
// countersignature for each change too.
func BenchmarkVerifyTenYearsOfStamps(b *testing.B) {
	const changesAnHour = 48
	authority, roots := logtest.NewAuthority(b, "Example TSA"), b.TempDir()+"/tsa.pem"
	must(b, os.WriteFile(roots, authority.RootPEM, 0o600))
	self, err := os.Executable()
	must(b, err)
	plain, _ := tenYears(b, changesAnHour, nil, false)
	stamped, stamps := tenYears(b, changesAnHour, authority, false)
	signed, _ := tenYears(b, changesAnHour, authority, true)
	for _, c := range []struct {
		name string
		args []string
	}{
		{"no stamps", []string{plain}},
		{fmt.Sprint(stamps, " stamps, no roots"), []string{stamped}},
		{fmt.Sprint(stamps, " stamps, trusted"), []string{stamped, "--tsa-roots", roots}},
		{"trusted, and countersigned", []string{signed, "--tsa-roots", roots}},
	} {
		b.Run(c.name, func(b *testing.B) {
			var cpu time.Duration
			for b.Loop() {
				cmd := exec.CommandContext(b.Context(), self, append([]string{"verify", "--trust-pack-key"}, c.args...)...)
				cmd.Env = []string{asCommand + "=1"}
				must(b, cmd.Run())
				cpu += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
			}
			b.ReportMetric(cpu.Seconds()/float64(b.N), "cpu-s/op")
		})
	}
}

package cli_test

import (
	"fmt"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/logtest"
)

// tenYears returns a pack of a firm that changes records in eight hours of each weekday, and its number of stamps.
// With no authority it has none.
func tenYears(b *testing.B, changesAnHour int, authority *logtest.Authority) (pack string, stamps int) {
	start := time.Now().AddDate(-10, 0, -1).Truncate(24 * time.Hour)
	l, ar := logtest.New(b, start), uuid.New()
	for date := start; date.Before(start.AddDate(10, 0, 0)); date = date.AddDate(0, 0, 1) {
		hours, changes := 8, changesAnHour
		if date.Weekday() == time.Saturday || date.Weekday() == time.Sunday {
			hours, changes = 1, 0
		}
		for hour := range hours {
			l.Now = date.Add(time.Duration(9+hour) * time.Hour)
			for range changes {
				putAR(l, ar, "Example Mortgages Ltd")
			}
			if authority != nil {
				l.AddStamp(authority.Stamp(l, l.Now))
				stamps++
			}
		}
	}
	return l.Pack(), stamps
}

// BenchmarkVerifyTenYearsOfStamps runs the command on a log of a million changes, without stamps and with them.
func BenchmarkVerifyTenYearsOfStamps(b *testing.B) {
	const changesAnHour = 48
	authority, roots := logtest.NewAuthority(b, "Example TSA"), b.TempDir()+"/tsa.pem"
	must(b, os.WriteFile(roots, authority.RootPEM, 0o600))
	self, err := os.Executable()
	must(b, err)
	plain, _ := tenYears(b, changesAnHour, nil)
	stamped, stamps := tenYears(b, changesAnHour, authority)
	for _, c := range []struct {
		name string
		args []string
	}{
		{"no stamps", []string{plain}},
		{fmt.Sprint(stamps, " stamps, no roots"), []string{stamped}},
		{fmt.Sprint(stamps, " stamps, trusted"), []string{stamped, "--tsa-roots", roots}},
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

package reminder_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/server/internal/upkeep/reminder"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func TestMain(m *testing.M) { harness.Main(m) }

func TestStaffGetOneDigestADayAndOnlyWhenSomethingIsDue(t *testing.T) {
	relay := mailtest.Start(t, nil)
	s := harness.Start(t, relay.Configure)
	firm, deadline := s.NewFirm("example"), day.Of(s.Now()).AddBusinessDays(15)
	harness.Create[*record.CalendarItem](firm.Admin.SignIn(), `{"title":"Example filing","duty":"other","deadline":%q}`, deadline)
	s.Stop() // Only the test delivers.

	mustSend := func(on day.Date, hour time.Duration, says string) {
		t.Helper()
		s.Advance(on.Start().Add(hour * time.Hour).Sub(s.Now()))
		if err := errors.Join(reminder.Sender{Writer: s.Writer}.Run(t.Context(), firm.ID), s.Outbox.Deliver(t.Context())); err != nil {
			t.Fatal(err)
		}
		var readers, want []string
		for relay.Unread() > 0 {
			letter := relay.Next()
			readers = append(readers, letter.To...)
			if !strings.Contains(letter.Body, says+" "+deadline.Long()) || !strings.Contains(letter.Body, "Example filing") {
				t.Errorf("on %s the digest says:\n%s", on, letter.Body)
			}
		}
		if says != "" {
			want = []string{firm.Admin.Email, firm.Officer.Email}
		}
		slices.Sort(readers)
		if !slices.Equal(readers, want) {
			t.Errorf("on %s at %d it went to %v, want %v", on, hour, readers, want)
		}
	}
	mustSend(deadline.AddDays(-8), 9, "")
	mustSend(deadline.AddDays(-7), 3, "")
	mustSend(deadline.AddDays(-7), 9, "Due")
	mustSend(deadline.AddDays(-7), 15, "")
	mustSend(deadline.AddDays(1), 9, "Overdue since")
	firm.SetStatus(store.Suspended)
	mustSend(deadline.AddDays(2), 9, "")
}

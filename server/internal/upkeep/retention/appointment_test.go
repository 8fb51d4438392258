package retention_test

import (
	"bytes"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/record"
)

func TestWhatAnAppointmentRestsOnIsKeptAsLongAsItIs(t *testing.T) {
	f := founded(t, 17)
	harness.Create[*record.Agreement](f.admin, `{"arId":%q,"from":"2000-01-03"}`, f.ar.ID)
	harness.Create[*record.Person](f.admin, `{"arId":%q,"name":"Example Director","function":"CF1","startedOn":"2000-01-03"}`, f.ar.ID)
	b := f.breach(nil)
	harness.Create[*record.Addendum](f.admin, `{"subjectType":"breach","subjectId":%q,"text":"More."}`, b.ID)
	left := func() (n int) {
		f.admin = f.Admin.SignIn()
		return len(harness.List[*record.Agreement](f.admin, "")) + len(harness.List[*record.Person](f.admin, "")) +
			len(harness.List[*record.Addendum](f.admin, ""))
	}

	f.pass(8, 0)
	f.sweep()
	equal(t, "records left while the AR is appointed and the breach is open", left(), 3)

	for _, verb := range closing {
		b = harness.Change(f.admin, b, verb, "{}")
	}
	harness.Change(f.admin, f.ar, "terminate", "{}")
	f.pass(7, 2)
	f.sweep()
	equal(t, "records left seven years after both ended", left(), 0)
	for _, entry := range f.Log() {
		if bytes.Contains(entry.Body, []byte("Example Director")) {
			t.Errorf("entry %d still has the person's name", entry.Parsed.Seq)
		}
	}
	f.admin.Verified()
}

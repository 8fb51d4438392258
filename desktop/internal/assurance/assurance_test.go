package assurance

import (
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

func TestEachQuestionHasItsOwnAnswer(t *testing.T) {
	log := replicatest.NewLog(t)
	replicatest.Put(log, "create", &record.AR{})
	base := replicatest.Replica(t, log).State()
	june := func(day int) time.Time { return time.Date(2025, time.June, day, 11, 0, 0, 0, time.UTC) }
	base.Held = []replica.Holding{{Size: 2, Since: june(3)}}

	for _, c := range []struct {
		name   string
		change func(*replica.State)
		now    time.Time
		answer func(Assurance) Answer
		says   string
		tone   document.Tone
	}{
		{"a first sight", func(*replica.State) {}, june(3), Assurance.Anchored, "could have written all of this as late as 3 Jun 2025 12:00", document.Warn},
		{"no holder", func(s *replica.State) { s.Held = nil }, june(9), Assurance.Anchored, "as late as 9 Jun 2025", document.Warn},
		{"the firm's own laptop", func(s *replica.State) { s.Settings.Account.Role = record.Officer }, june(9), Assurance.Anchored, "No one but the firm", document.Warn},
		{"an earlier witness", func(s *replica.State) { s.Witnessed = []evidence.Witnessed{{Name: "w", Size: 1, At: june(2)}} },
			june(9), Assurance.Anchored, "up to entry 0 as late as 2 Jun 2025 12:00, and the rest later", document.Neutral},
		{"fresh", func(*replica.State) {}, june(3), Assurance.Fresh, "dated 2 Jun 2025", document.Good},
		{"stale", func(*replica.State) {}, june(30), Assurance.Fresh, "28 days old", document.Warn},
		{"clean", func(*replica.State) {}, june(3), Assurance.Clean, "No incident", document.Good},
		{"once withheld", func(s *replica.State) {
			s.Incidents = []replica.Incident{{Status: replica.Withheld, Detail: "Entry 2.", First: june(3), Last: june(4)}}
		}, june(4), Assurance.Clean, "Withheld, first on 3 Jun 2025 12:00 and last on 4 Jun 2025 12:00. Entry 2.", document.Bad},
		{"a loss", func(s *replica.State) { s.Log.Losses = []evidence.Loss{{Seq: 1, Reason: "A disk."}} },
			june(3), Assurance.Clean, "Loss. In entry 1 the firm admits losing", document.Bad},
	} {
		state := base
		c.change(&state)
		a := Of(state, c.now)
		if got := c.answer(a); !strings.Contains(got.Text, c.says) || got.Tone != c.tone || a.Intact().Tone != document.Good {
			t.Errorf("%s: got %+v", c.name, got)
		}
	}
}

package checks

import (
	"fmt"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
)

func TestTheReplayFindsWhatAReversalRestsOn(t *testing.T) {
	enter := func(s *server, members string, cheats ...cheat) record.Record {
		return s.do(s.officer, record.Create, &record.LedgerEntry{},
			fmt.Sprintf(`{"arId":%q,"kind":"commission","date":"2023-01-03",%s}`, s.ar.ID, members), cheats...)
	}
	const original, reversal = `"txId":"T1","pence":500`, `"txId":"R1","pence":-500,"reverses":"T1"`
	reversing := func(txID string) cheat { return altering(func(e *record.LedgerEntry) { e.Reverses = txID }) }
	tryLoopholes(t, "control-bypassed", "2023-01-03", []loophole{
		{"an honest reversal", "pass", "", func(s *server) {
			enter(s, original)
			enter(s, reversal)
		}},
		{"a second reversal", "exception", "has already been reversed", func(s *server) {
			enter(s, original)
			enter(s, reversal)
			enter(s, `"txId":"R2","pence":-500`, reversing("T1"))
		}},
		{"a reversal in another currency", "exception", "no transaction “T1” in EUR", func(s *server) {
			enter(s, original)
			enter(s, `"txId":"R1","pence":-500,"currency":"EUR"`, reversing("T1"))
		}},
		{"a reference used twice", "exception", "already has the transaction", func(s *server) {
			enter(s, original)
			enter(s, `"txId":"T2","pence":500`, altering(func(e *record.LedgerEntry) { e.TxID = "T1" }))
		}},
		{"a reversal of an entry that has been deleted", "pass", "", func(s *server) {
			gone := enter(s, original)
			enter(s, reversal)
			s.erase(record.LedgerEntries.Name, gone.Base().ID)
		}},
	})
}

func TestOnlyAReversalOutsideTheAppointmentHasTheLedgerTestedAgain(t *testing.T) {
	w := newWorld(t)
	ar, meta := w.appoint()
	for i := range 50 {
		e := &record.LedgerEntry{Meta: meta, TxID: fmt.Sprint("T", i), Kind: record.RegulatedRevenue, Pence: 500, Date: "2023-01-03"}
		if i == 20 {
			e.Date = "2023-01-02"
		}
		w.put(record.Create, e)
		w.put(record.Create, e.Reversal())
	}
	check, _ := Named("outside-scope")
	runs, test := 0, check.each.test
	check.each.test = func(h *history, r record.Record) []Result {
		runs++
		return test(h, r)
	}
	results := w.timeline(Options{}).historyOf(ar.ID, w.Now).testEach(nil, check)
	expect(t, results, "pass lead", "entered the ledger entry “T20-reversal”")
	if runs != 3 {
		t.Errorf("the ledger was tested %d times, want once as it is, and once on each side of one reversal", runs)
	}
}

// BenchmarkLedgerReplay checks one AR's ledger, in which every other row is a reversal.
// The time for each row should not grow with their number.
func BenchmarkLedgerReplay(b *testing.B) {
	for _, ledger := range []struct {
		verb string
		size int
	}{{record.Import, 2_000}, {record.Import, 20_000}, {record.Create, 2_000}, {record.Create, 20_000}} {
		size := ledger.size
		b.Run(fmt.Sprint(ledger.verb, "/rows=", size), func(b *testing.B) {
			log := halfReversed(b, ledger.verb, size)
			read := func(seq int64) (evidence.Checked, error) { return evidence.Inspect(seq, log.Entries[seq]) }
			for b.Loop() {
				tl := newTimeline(evidence.Trust(log.Key), int64(len(log.Entries)), Options{}, read)
				for seq := range tl.size {
					checked, err := read(seq)
					if err != nil || tl.add(decode(&checked)) != nil {
						b.Fatalf("entry %d cannot be read", seq)
					}
				}
				if _, err := tl.results(b.Context(), log.Now); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*size), "µs/row")
		})
	}
}

// halfReversed leaves out the user and the step-up, which the replay notes and then goes on.
func halfReversed(b *testing.B, verb string, rows int) *logtest.Log {
	log, admin := logtest.New(b, noon("2024-03-04").Time()), uuid.New()
	now := log.Now
	put := func(r record.Record) {
		r.Base().ID, r.Base().Imported = uuid.New(), verb == record.Import
		e := eventFor(record.KindOf(r).Name+"."+verb, r)
		e.ActorRole, e.ActorUserID = string(record.Admin), admin
		log.Add(e, "", string(record.Encode(r)))
		log.Now = now // An import is one moment.
	}
	ar := &record.AR{Meta: record.Meta{Status: record.Active}, Type: record.FullAR, AppointedOn: "2023-01-03"}
	put(ar)
	for i := range rows / 2 {
		e := &record.LedgerEntry{Meta: record.Meta{ARID: ar.ID}, TxID: fmt.Sprint("T", i), Kind: record.RegulatedRevenue,
			Pence: 500, Currency: record.Sterling, Date: "2024-03-04"}
		put(e)
		put(e.Reversal())
	}
	return log
}

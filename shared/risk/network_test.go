package risk_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// invent returns a version of one of the few records of each kind that an AR can have.
func invent(random *rand.Rand, ar uuid.UUID, today day.Date) record.Record {
	kind, slot := random.IntN(6), random.IntN(8)
	meta, when := record.Meta{ID: uuid.UUID{ar[0], byte(kind), byte(slot), 1}, ARID: ar}, today.AddDays(10-random.IntN(500))
	switch kind {
	case 0:
		return &record.AR{Meta: record.Meta{ID: ar, Status: oneOf(random, record.ARs.Statuses...)}, AppointedOn: when}
	case 1:
		return &record.Breach{
			Meta: meta, AwareAt: at(when),
			Severity:       oneOf(random, record.Minor, record.Material),
			CustomerImpact: "potential",
		}
	case 2:
		return &record.Review{Meta: meta, CompletedAt: at(when), Score: oneOf(random, nil, new(random.Int64N(101)))}
	case 3:
		meta.Status = oneOf(random, record.Draft, record.Submitted, record.Accepted)
		return &record.MIReturn{
			Meta: meta, Year: 2025 + slot/4, Quarter: 1 + slot%4,
			NewBusinessCount: random.Int64N(9), ComplaintsReceived: random.Int64N(4),
		}
	case 4:
		return &record.AnnualReview{Meta: meta, SignedOffAt: at(when)}
	}
	return &record.ConductEvent{
		Meta: meta, OccurredAt: at(when),
		Type:    oneOf(random, record.Complaint, "training"),
		Outcome: oneOf(random, "", "upheld"),
	}
}

func TestANetworkKeptUpRecordByRecordScoresAsAFreshReadingDoes(t *testing.T) {
	random, src, network := rand.New(rand.NewPCG(1, 0)), &source{}, risk.NewNetwork(now)
	for step := range 2000 {
		clock, ar := now.Add(time.Duration(step)*2*time.Hour), uuid.UUID{byte(1 + random.IntN(30))}
		if r := invent(random, ar, day.Of(clock)); random.IntN(100) > 0 {
			src.records = append(slices.DeleteFunc(src.records, func(old record.Record) bool { return old.Base().ID == r.Base().ID }), r)
			network.Put(r)
		} else {
			src.records = slices.DeleteFunc(src.records, func(old record.Record) bool { return record.Owner(old) == ar })
			network.Forget(ar)
		}
		if step%3 != 0 {
			continue
		}
		all, err := risk.Load(src, uuid.Nil)
		if kept := network.Histories(uuid.Nil); err != nil || len(kept) != len(all) {
			t.Fatalf("step %d: %d ARs are supervised, want %d (%v)", step, len(kept), len(all), err)
		}
		fresh, kept := risk.Compare(all, clock), network.Peers(clock)
		for _, h := range all {
			want := risk.Inputs(h, fresh, record.NewFirm("", "").Weights, clock)
			if got := risk.Inputs(network.Histories(h.AR.ID)[0], kept, record.NewFirm("", "").Weights, clock); !slices.Equal(got, want) {
				t.Fatalf("step %d: got %v, want %v", step, got, want)
			}
		}
	}
}

func BenchmarkPuttingOneARsBreaches(b *testing.B) {
	now, ar := time.Now(), uuid.New()
	for _, size := range []int{2_000, 20_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			for b.Loop() {
				network := risk.NewNetwork(now)
				for range size {
					network.Put(&record.Breach{Meta: record.Meta{ID: uuid.New(), ARID: ar}, AwareAt: record.At(now)})
				}
			}
		})
	}
}

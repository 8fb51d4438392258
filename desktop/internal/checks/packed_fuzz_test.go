package checks

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

func FuzzAnyRecordThatCanBeReadUnpacksAsItWas(f *testing.F) {
	kinds, random := record.AllKinds(), rand.New(rand.NewPCG(3, 4))
	for i, kind := range kinds {
		r := kind.New()
		fillAtRandom(f, random, reflect.ValueOf(r).Elem())
		if text, err := json.Marshal(r); err == nil {
			f.Add(uint8(i), text)
		}
	}
	f.Fuzz(func(t *testing.T, choice uint8, text []byte) {
		kind := kinds[int(choice)%len(kinds)]
		r, err := kind.Decode(text)
		if err != nil {
			t.Skip()
		}
		r.Base().ID = uuid.UUID{1}
		all, s := newSteps(), &stub{id: r.Base().ID, kindNumber: choice % uint8(len(kinds))}
		all.addStep(s, step{version: version{record: kind.New()}})
		all.addStep(s, step{version: version{record: r}})
		if got := all.latestOf(s); !bytes.Equal(record.Encode(got), record.Encode(r)) || len(slices.Collect(all.stepsOf(s))) != 2 {
			t.Fatalf("%s is unpacked as %s", record.Encode(r), record.Encode(got))
		}
	})
}

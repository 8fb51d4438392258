package checks

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/go-json-experiment/json"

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
		var packed packedVersions
		packed.add(version{record: kind.New()})
		packed.add(version{record: r})
		if got := packed.newest(kind); !bytes.Equal(record.Encode(got), record.Encode(r)) || len(packed.unpack(kind)) != 2 {
			t.Fatalf("%s is unpacked as %s", record.Encode(r), record.Encode(got))
		}
	})
}

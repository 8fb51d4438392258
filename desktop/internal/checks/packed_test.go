package checks

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

func TestEveryKindOfRecordUnpacksAsItWas(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	// One archive takes them all, so that they fill several chunks.
	all := newSteps()
	for number, kind := range allKinds {
		s := &stub{id: uuid.UUID{1, byte(number)}, kindNumber: uint8(number)}
		var want []step
		for range 50 {
			r := kind.New()
			fillAtRandom(t, random, reflect.ValueOf(r).Elem())
			r.Base().ID = s.id
			for _, f := range kind.Fields() {
				if f.Of(r).IsBlank() && random.IntN(2) == 0 {
					record.MarkNotSupplied(r, f.Name)
				}
			}
			v := version{record: r, seq: random.Int64(), at: time.UnixMicro(random.Int64N(1 << 51)).UTC(), origin: origin{
				seq: random.Int64(), user: uuid.UUID{byte(random.Int())}, role: "admin", reason: fmt.Sprint(random.Int()),
				made: random.IntN(2) == 0, imported: random.IntN(2) == 0}}
			absent := step{version: version{seq: v.seq, at: v.at}, action: kind.Name, isHole: true, lost: v.origin.made}
			all.addStep(s, step{version: v})
			all.addStep(s, absent)
			want = slices.Insert(want, 0, absent, step{version: v})
			if got := all.latestOf(s); !reflect.DeepEqual(got, r) {
				t.Fatalf("a %s was\n%+v\nand is unpacked as\n%+v", kind.Name, r, got)
			}
		}
		if got := slices.Collect(all.stepsOf(s)); !reflect.DeepEqual(got, want) {
			t.Fatalf("the versions of a %s were\n%+v\nand are unpacked as\n%+v", kind.Name, want, got)
		}
	}
}

func TestAStepLargerThanAChunkIsKeptWhole(t *testing.T) {
	all, s := newSteps(), new(stub)
	reasons := []string{"short", strings.Repeat("long ", chunkSize), "short again"}
	for _, reason := range reasons {
		all.addStep(s, step{version: version{record: s.kind().New(), origin: origin{reason: reason}}})
	}
	var got []string
	for each := range all.stepsOf(s) {
		got = slices.Insert(got, 0, each.origin.reason)
	}
	if !slices.Equal(got, reasons) {
		t.Errorf("got %.40q", got)
	}
}

// Among 300,000 ids, about ten pairs have the same 32-bit hash.
func TestEachRecordIsFoundEvenIfAnotherHasItsHash(t *testing.T) {
	random, all := rand.NewChaCha8([32]byte{1}), newStubs()
	keys := make([]key, 300_000)
	for i := range keys {
		keys[i] = key{record.Users, uuid.Must(uuid.NewRandomFromReader(random))}
		if i%100 == 1 {
			keys[i] = key{record.Profiles, keys[i-1].id}
		}
		if all.stubOf(keys[i].kind, keys[i].id) != nil {
			t.Fatalf("record %d is found before it has been added", i)
		}
		all.addStub(keys[i], uuid.Nil)
	}
	for i, k := range keys {
		if n, found := all.numberOf(k.kind, k.id); !found || int(n) != i {
			t.Fatalf("record %d is found as %d (%t)", i, n, found)
		}
	}
}

// fillAtRandom leaves some fields zero, some lists empty but not nil, and some pointers at a zero.
func fillAtRandom(t testing.TB, random *rand.Rand, v reflect.Value) {
	switch kind := v.Kind(); {
	case v.Type() == reflect.TypeFor[record.Time]():
		v.Set(reflect.ValueOf(record.At(time.UnixMicro(random.Int64N(1<<55) - 1<<54))))
	case kind == reflect.String:
		v.SetString(strings.Repeat(fmt.Sprint("é\x00", random.Int()), random.IntN(20)))
	case kind == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(int64(random.Uint64()) * random.Int64N(2))
	case v.CanUint():
		v.SetUint(random.Uint64())
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fillAtRandom(t, random, v.Elem())
	case kind == reflect.Slice, kind == reflect.Array:
		if length := random.IntN(3); kind == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), length, length))
		}
		for i := range v.Len() {
			fillAtRandom(t, random, v.Index(i))
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if v.Field(i).CanSet() && random.IntN(4) > 0 {
				fillAtRandom(t, random, v.Field(i))
			}
		}
	default:
		t.Fatalf("a record holds a %s: teach packed_record.go and this test about it", v.Type())
	}
}

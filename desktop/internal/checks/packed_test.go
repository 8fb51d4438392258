package checks

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

func TestEveryKindOfRecordUnpacksAsItWas(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, kind := range record.AllKinds() {
		var packed packedVersions
		var want []version
		for range 50 {
			r := kind.New()
			fillAtRandom(t, random, reflect.ValueOf(r).Elem())
			for _, f := range kind.Fields() {
				if f.Of(r).IsBlank() && random.IntN(2) == 0 {
					record.MarkNotSupplied(r, f.Name)
				}
			}
			v := version{record: r, seq: random.Int64(), at: time.UnixMicro(random.Int64N(1 << 51)).UTC(), origin: origin{
				seq: random.Int64(), user: uuid.UUID{byte(random.Int())}, role: "admin", reason: fmt.Sprint(random.Int()),
				made: random.IntN(2) == 0, imported: random.IntN(2) == 0}}
			packed.add(v)
			want = append(want, v)
			if got := packed.newest(kind); !reflect.DeepEqual(got, r) {
				t.Fatalf("a %s was\n%+v\nand is unpacked as\n%+v", kind.Name, r, got)
			}
		}
		if got := packed.unpack(kind); !reflect.DeepEqual(got, want) {
			t.Fatalf("the versions of a %s were\n%+v\nand are unpacked as\n%+v", kind.Name, want, got)
		}
	}
}

// fillAtRandom leaves some fields zero, some lists empty but not nil, and some pointers at a zero.
func fillAtRandom(t testing.TB, random *rand.Rand, v reflect.Value) {
	switch kind := v.Kind(); {
	case v.Type() == timeType:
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
		t.Fatalf("a record holds a %s: teach packed.go and this test about it", v.Type())
	}
}

// Package recordtest makes records with random values, for testing code that must handle every field.
package recordtest

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/shared/record"
)

// Random returns a record that need not be valid. It leaves some fields zero, some lists empty
// but not nil, and some pointers at a zero.
func Random(t testing.TB, random *rand.Rand, kind *record.Kind) record.Record {
	r := kind.New()
	fill(t, random, reflect.ValueOf(r).Elem())
	return r
}

func fill(t testing.TB, random *rand.Rand, v reflect.Value) {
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
		fill(t, random, v.Elem())
	case kind == reflect.Slice, kind == reflect.Array:
		if length := random.IntN(3); kind == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), length, length))
		}
		for i := range v.Len() {
			fill(t, random, v.Index(i))
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if v.Field(i).CanSet() && random.IntN(4) > 0 {
				fill(t, random, v.Field(i))
			}
		}
	default:
		t.Fatalf("a record holds a %s: teach this package, plain and the checks' packing about it", v.Type())
	}
}

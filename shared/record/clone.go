package record

import (
	"reflect"
	"sync"
)

// Clone returns a deep copy of r.
func Clone[R Record](r R) R {
	clone := reflect.New(reflect.TypeOf(r)).Elem()
	clone.Set(reflect.ValueOf(r))
	unsharerOf(clone.Type())(clone)
	return clone.Interface().(R)
}

// An unsharer replaces all that a value points to with copies. It is nil for a type that points to nothing.
type unsharer func(reflect.Value)

// unsharers has each type of record's. The checks clone every version, and few fields need any work.
var unsharers sync.Map

func unsharerOf(t reflect.Type) unsharer {
	known, ok := unsharers.Load(t)
	if !ok {
		known, _ = unsharers.LoadOrStore(t, newUnsharer(t))
	}
	return known.(unsharer)
}

func newUnsharer(t reflect.Type) unsharer {
	switch t.Kind() {
	case reflect.Pointer:
		return pointerUnsharer(newUnsharer(t.Elem()))
	case reflect.Slice:
		return sliceUnsharer(newUnsharer(t.Elem()))
	case reflect.Struct:
		return structUnsharer(t)
	}
	return nil
}

func pointerUnsharer(inner unsharer) unsharer {
	return func(v reflect.Value) {
		if v.IsNil() {
			return
		}
		fresh := reflect.New(v.Type().Elem())
		fresh.Elem().Set(v.Elem())
		v.Set(fresh)
		if inner != nil {
			inner(fresh.Elem())
		}
	}
}

func sliceUnsharer(inner unsharer) unsharer {
	return func(v reflect.Value) {
		if v.IsNil() {
			return
		}
		fresh := reflect.MakeSlice(v.Type(), v.Len(), v.Len())
		reflect.Copy(fresh, v)
		v.Set(fresh)
		for i := 0; inner != nil && i < fresh.Len(); i++ {
			inner(fresh.Index(i))
		}
	}
}

func structUnsharer(t reflect.Type) unsharer {
	type sharedField struct {
		index   int
		unshare unsharer
	}
	var shared []sharedField
	for field := range t.Fields() {
		if !field.IsExported() {
			continue
		}
		if unshare := newUnsharer(field.Type); unshare != nil {
			shared = append(shared, sharedField{field.Index[0], unshare})
		}
	}
	if shared == nil {
		return nil
	}
	return func(v reflect.Value) {
		for _, field := range shared {
			field.unshare(v.Field(field.index))
		}
	}
}

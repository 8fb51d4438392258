// Package plain is the quick way to read an entry's body, for a job that reads every one. It takes only
// what a server writes: members that the type has, in order of name, with no white space between them.
// It declines anything else, which is then for a JSON decoder to read or to refuse.
//
// Its input must have passed the verifier. It does not look for what that refuses, such as bad UTF-8.
package plain

import (
	"reflect"

	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/shared/record"
)

var (
	factsReader   = readerOf(reflect.TypeFor[record.Facts]())
	recordReaders = func() map[*record.Kind]reader {
		byKind := map[*record.Kind]reader{}
		for _, kind := range record.AllKinds() {
			byKind[kind] = readerOf(reflect.TypeOf(kind.New()).Elem())
		}
		return byKind
	}()
)

// Body returns the record in a body, and the data beside it, which may be null. That is not a copy.
func Body(kind *record.Kind, body []byte) (_ record.Record, data jsontext.Value, ok bool) {
	in := &input{body}
	if !in.take(`{"data":`) {
		return nil, nil, false
	}
	data, r := in.objectOrNull(), kind.New()
	if data == nil || !in.take(`,"record":`) || !recordReaders[kind](in, reflect.ValueOf(r).Elem()) ||
		!in.take(`,"salt":`) || in.quoted() == nil || string(in.rest) != "}" {
		return nil, nil, false
	}
	return r, data, true
}

// Facts is [record.DecodeFacts], which it leaves to read what it declines.
func Facts(data []byte) (facts record.Facts) {
	if in := (&input{data}); factsReader(in, reflect.ValueOf(&facts).Elem()) {
		return facts
	}
	return record.DecodeFacts(data)
}

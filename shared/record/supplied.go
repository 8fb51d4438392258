package record

import (
	"bytes"
	"slices"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/evidence"
)

// A firm's register may lack a value that its record needs. An intake then leaves the field empty, and
// names it in the entry's [Provenance]. Whatever reads that entry marks the field, and from then on its
// [Value] shows, sorts and adds up as not supplied, where it would otherwise pass for 0 or for nothing.
//
// A mark is no part of a record's JSON, so no request can set one. It is believed only in an intake's
// log, and only of a field that is empty, so it can never hide a value.

// NotSupplied is how such a value is shown.
const NotSupplied = "Not supplied"

// A fieldSet has a bit for each field of a kind.
type fieldSet uint64

// NotSuppliedIn names the fields that an entry says its row had no value for. A firm's own log has none.
func NotSuppliedIn(entry *evidence.Checked) []string {
	if !entry.Parsed.InIntake() || !bytes.Contains(entry.Body, []byte(`"notSupplied"`)) {
		return nil
	}
	var body struct {
		Data struct {
			NotSupplied []string `json:"notSupplied"`
		} `json:"data"`
	}
	if json.Unmarshal(entry.Body, &body) != nil {
		return nil
	}
	return body.Data.NotSupplied
}

// MarkNotSupplied marks the named fields of r. It ignores a name that is no field's.
func MarkNotSupplied(r Record, names ...string) {
	for _, name := range names {
		if f := KindOf(r).Field(name); f != nil {
			r.Base().notSupplied |= f.bit
		}
	}
}

// NotSupplied reports whether the firm's register gave no value for the field.
func (v Value) NotSupplied() bool { return v.marked && v.IsBlank() }

// Unsupplied returns the fields of r that are not supplied.
func Unsupplied(r Record) (fields []*Field) {
	if r.Base().notSupplied == 0 {
		return nil
	}
	for _, f := range KindOf(r).fields {
		if f.Of(r).NotSupplied() {
			fields = append(fields, f)
		}
	}
	return fields
}

// Lacks reports whether any of the named fields of r is not supplied.
func Lacks(r Record, names ...string) bool {
	return r.Base().notSupplied != 0 && slices.ContainsFunc(names, func(name string) bool {
		f := KindOf(r).Field(name)
		return f != nil && f.Of(r).NotSupplied()
	})
}

// DueUnknown reports whether r lacks something without which its deadline cannot be told.
func DueUnknown(r Record) bool {
	if r.Base().notSupplied == 0 {
		return false
	}
	kind := KindOf(r)
	return Lacks(r, kind.DueFrom...) || Lacks(r, names(kind.DueUntil)...)
}

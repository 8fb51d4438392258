package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// audit stands for the log, where a kind is asked for.
const audit = "audit"

func routes(kinds []*record.Kind) string {
	names := make([]string, len(kinds))
	for i, kind := range kinds {
		names[i] = kind.Route
	}
	return strings.Join(names, ", ")
}

func kindNamed(name string) (*record.Kind, error) {
	if kind := record.Lookup(strings.ToLower(name)); kind != nil {
		return kind, nil
	}
	return nil, advise(misusef("there is no kind of record called %.60q", name), "Choose from %s.", routes(record.AllKinds()))
}

// shortIDLength is how much of an id a list shows. It is the end, since ids begin with the time.
const shortIDLength = 8

func shortID(id uuid.UUID) string {
	text := id.String()
	return text[len(text)-shortIDLength:]
}

// A place is an entry, and the record whose version in view it holds if it was asked for as one.
type place struct {
	seq    int64
	record record.Record
}

// optionalFirst sorts out two arguments of which the first may have been left out.
func optionalFirst(a, b string) (first, second string) {
	if b == "" {
		return "", a
	}
	return a, b
}

// locate finds an entry by its number, or else a record. The kind may be empty.
func locate(v *view.View, kindName, name string) (place, error) {
	kinds := record.AllKinds()
	seq, err := strconv.ParseInt(strings.ReplaceAll(strings.TrimPrefix(name, "#"), ",", ""), 10, 64)
	numeric := err == nil
	switch {
	case (kindName == audit || kindName == "entry") && numeric:
		return entryAt(v, seq)
	case kindName != "":
		kind, err := kindNamed(kindName)
		if err != nil {
			return place{}, err
		}
		kinds = []*record.Kind{kind}
	// A short id or an FRN may be all digits too.
	case numeric && (seq < v.Log.Size && len(name) != shortIDLength || len(matching(v, name, kinds)) == 0):
		return entryAt(v, seq)
	}
	r, err := findRecord(v, name, kinds...)
	if err != nil {
		return place{}, err
	}
	return place{v.Seq(r), r}, nil
}

func entryAt(v *view.View, seq int64) (place, error) {
	if seq < 0 || seq >= v.Log.Size {
		return place{}, notFound("there is no entry %s: there are %s in view, numbered from 0", evidence.Number(seq),
			evidence.Number(v.Log.Size))
	}
	return place{seq: seq}, nil
}

func notFound(format string, args ...any) error {
	return &failure{Kind: "not-found", Message: fmt.Sprintf(format, args...),
		Advice: "Find it with counterfoil list or counterfoil search.", exit: exitTrouble}
}

// findRecord returns the one record that name fits.
func findRecord(v *view.View, name string, kinds ...*record.Kind) (record.Record, error) {
	found := matching(v, name, kinds)
	switch {
	case v.Err() != nil:
		return nil, v.Err()
	case len(found) == 1:
		return found[0], nil
	case len(found) == 0 && len(kinds) == 1:
		return nil, notFound("no %s in view has the id or name %.80q", kinds[0].Noun(), name)
	case len(found) == 0:
		return nil, notFound("no record in view has the id or name %.80q", name)
	}
	var some []string
	for _, r := range found[:min(len(found), 5)] {
		some = append(some, fmt.Sprintf("%s (%s)", r.Base().ID, v.Title(r)))
	}
	return nil, advise(misusef("%.80q fits %d records, such as %s", name, len(found), strings.Join(some, "; ")),
		"Give more of the id.")
}

// minIDPart is the least part of an id that names a record.
const minIDPart = 4

func fitsID(id uuid.UUID, part string) bool {
	text := id.String()
	return len(part) >= minIDPart && (strings.HasPrefix(text, part) || strings.HasSuffix(text, part))
}

// matching returns the records whose id begins or ends with name, or whose title or FRN it is.
func matching(v *view.View, name string, kinds []*record.Kind) (found []record.Record) {
	part, folded := strings.ToLower(strings.TrimSpace(name)), cell.Fold(name)
	for _, kind := range kinds {
		// A profile has its user's id and name.
		if kind == record.Profiles && slices.Contains(kinds, record.Users) {
			continue
		}
		for o := range v.Outlines(kind, uuid.Nil) {
			hasFRN := kind == record.ARs && o.Field("frn") == part
			if fitsID(o.ID, part) || folded != "" && (cell.Fold(o.Title()) == folded || hasFRN) {
				if whole, err := v.Get(kind, o.ID); err == nil {
					found = append(found, whole)
				}
			}
		}
	}
	return found
}

// findID returns the id of the record of a kind that name fits, or the zero UUID for no name.
func findID(v *view.View, kind *record.Kind, name string) (uuid.UUID, error) {
	if name == "" {
		return uuid.Nil, nil
	}
	r, err := findRecord(v, name, kind)
	if err != nil {
		return uuid.Nil, err
	}
	return r.Base().ID, nil
}

package importer

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
)

func FuzzAMappingIsSavedAsItWasTyped(f *testing.F) {
	f.Add("severity:High=material\nFound by=\nAR:Example Homes=990102\nRef=key\nBad=minor\nWhat=title", uint8(0))
	f.Add("a=b=title\n=\nseverity:=", uint8(2))
	f.Add("Caf\xe9=title\nWhat=titl\xea\xece", uint8(2))
	f.Fuzz(func(t *testing.T, rules string, choice uint8) {
		kinds := slices.Insert(Kinds(), 0, nil)
		kind := kinds[int(choice)%len(kinds)]
		var typed, saved Mapping
		for rule := range strings.SplitSeq(rules, "\n") {
			before := typed
			if err := typed.Add(kind, rule); err != nil && !reflect.DeepEqual(typed, before) {
				t.Fatalf("%q was refused, and changed the mapping to %+v", rule, typed)
			}
		}
		text, err := json.Marshal(typed)
		if err == nil {
			err = json.Unmarshal(text, &saved)
		}
		// An intake tells a repeated delivery by this.
		if err != nil || !reflect.DeepEqual(saved, typed) || !reflect.DeepEqual(saved.With(typed), typed) {
			t.Fatalf("%+v came back as %+v, %v", typed, saved, err)
		}
	})
}

func FuzzEachPageOfTheRegisterAddsItsOwnRows(f *testing.F) {
	f.Add(pageOf("990900", 1).Content, pageOf("990900", 3).Content)
	f.Add(pageOf("990900", 5).Content, []byte(reply))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		// rows returns -1 for pages that are refused.
		rows := func(pages ...Page) int {
			file, err := OpenRegister(pages, Options{})
			if err != nil {
				return -1
			}
			return len(file.rows)
		}
		one, two := Page{"one.json", first}, Page{"two.json", second}
		both, apart := rows(one, two), max(rows(one), 0)+max(rows(two), 0)
		if swapped := rows(two, one); swapped != both {
			t.Fatalf("the pages give %d rows in one order, and %d in the other", both, swapped)
		}
		// A page that is given twice counts once.
		if isRepeat := rows(one) == both && rows(two) == both; both != -1 && both != apart && !isRepeat {
			t.Fatalf("the pages give %d rows together, and %d apart", both, apart)
		}
	})
}

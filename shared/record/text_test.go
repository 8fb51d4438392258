package record_test

import (
	"flag"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"pgregory.net/rapid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// TestMain fixes the seed. -rapid.seed still overrides it.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// typed generates what a person might type into the field.
func typed(f *record.Field) *rapid.Generator[string] {
	const words = `[a-zA-Zé😀][a-z "\\<&,]{0,8}[0-9]`
	switch f.Type {
	case record.Text, record.LongText:
		if code, ok := map[string]string{"frn": `[1-9]\d{5,6}`, "companyNumber": `(SC|0\d)\d{6}`, "jurisdiction": `GB|GI`}[f.Name]; ok {
			return rapid.StringMatching(code)
		} else if strings.HasSuffix(f.Name, "mail") {
			return rapid.StringMatching(`[a-z]{1,8}@example\.com`)
		}
		return rapid.StringMatching(words)
	case record.Lines:
		if len(f.Choices) > 0 {
			return rapid.SampledFrom(append([]string{strings.Join(f.Choices, "\n")}, f.Choices...))
		}
		return rapid.StringMatching(words + `(\n` + words + `){0,3}`)
	case record.Choice:
		return rapid.SampledFrom(f.Choices)
	case record.Date:
		return rapid.Map(rapid.IntRange(0, 9000), func(n int) string { return string(day.Date("2000-01-01").AddDays(n)) })
	case record.Instant: // From 03:00, since an hour of the night may come twice or not at all.
		return rapid.Map(rapid.IntRange(0, 9000*1200), func(n int) string {
			return day.Clock(day.Date("2000-01-01").AddDays(n / 1200).Start().Add(time.Duration(180+n%1200) * time.Minute))
		})
	case record.Number:
		return rapid.StringMatching(`[1-4]|[1-9]\d{0,8}`)
	case record.Money:
		return rapid.StringMatching(`[1-9]\d{0,11}\.\d\d`)
	case record.Percent:
		return rapid.StringMatching(`[1-9]?\d\.\d\d%`)
	case record.Flag:
		return rapid.SampledFrom([]string{"yes", "no"})
	case record.Reference:
		return rapid.StringMatching(`[0-9a-f]{32}`)
	}
	return rapid.Just("")
}

func fill(t *rapid.T, v record.Value) {
	if err := v.Set(typed(v.Field).Draw(t, v.Name)); err != nil {
		t.Fatal(err)
	}
}

func TestWhatAFormShowsItReadsBack(t *testing.T) {
	for _, k := range record.Kinds() {
		t.Run(k.Name, rapid.MakeCheck(func(t *rapid.T) {
			r := k.New()
			for _, v := range record.Values(r) {
				fill(t, v)
				forms := []string{v.Input()}
				if v.Type != record.Reference {
					forms = append(forms, v.Show(nil))
				}
				for _, text := range forms {
					again := v.Of(k.New())
					if err := again.Set(text); err != nil || !again.Equal(v) {
						t.Fatalf("%s: %q came back as %q: %v", v.Name, text, again.Input(), err)
					}
				}
			}
			expectSame(t, record.Values(record.Clone(r)), record.Values(r))
		}))
	}
}

func expectSame(t *rapid.T, got, want []record.Value) {
	for i, v := range want {
		if !got[i].Equal(v) {
			t.Fatalf("%s is %q, want %q", v.Name, got[i].Input(), v.Input())
		}
	}
}

func TestAPatchCarriesAFormsEditsToTheServer(t *testing.T) {
	f := newFirm(t)
	for _, c := range []struct {
		verb string
		base record.Record
	}{
		{record.Update, f.ar}, {"suspend", f.ar}, {record.Update, f.breach()}, {"close", f.breach()},
		{record.Update, create[*record.MIReturn](f, f.arUser, record.Create, firstQuarter)}, {record.Update, f.annualReview(2026)},
	} {
		a := record.KindOf(c.base).Action(c.verb)
		apply := func(t *rapid.T, base record.Record) record.Record {
			edited, facts := record.Clone(base), record.Facts{}
			for _, v := range a.Inputs(edited, &facts) {
				switch edit := rapid.IntRange(0, 2).Draw(t, "edit"); {
				case v.Name == "ownerId" || v.Name == "activitiesFrom": // Not any value will do.
				case edit == 0 || v.Name == "reason":
					fill(t, v)
				case edit == 1 && !v.Required && v.Name != "jurisdiction" && v.Name != "reportedAt": // These two have defaults.
					v.Clear()
				}
			}
			change := &record.Change{Now: f.now, Before: base, Records: f}
			change.AsFound = true // The dates are drawn in no order.
			next, err := a.Apply(a.Patch(base, edited, facts), change)
			if err != nil {
				t.Fatal(err)
			}
			expectSame(t, a.Inputs(next, &change.Facts), a.Inputs(edited, &facts))
			return next
		}
		// The second edit has the first one's values to clear.
		t.Run(a.Name(), rapid.MakeCheck(func(t *rapid.T) { apply(t, apply(t, c.base)) }))
	}
}

func TestAPatchHoldsOnlyWhatChangedAndMayBeSet(t *testing.T) {
	base := &record.AR{LegalName: "Example", Town: "Exampleton", Notes: "Old"}
	edited := &record.AR{LegalName: "Example", Notes: "New", TerminatedOn: "2026-01-01"}
	equal(t, "patch", string(record.ARs.Action(record.Update).Patch(base, edited, record.Facts{})), `{"notes":"New","town":null}`)
}

func TestTypedValuesAreShownAsAReaderExpects(t *testing.T) {
	for _, c := range []struct{ kind, field, typed, shown string }{
		{"ar", "type", "introducer", "IAR"},
		{"ar", "companyNumber", "123456", "00123456"},
		{"ar", "appointedOn", "04/03/2026", "4 Mar 2026"},
		{"ar", "appointedOn", "n/a", ""},
		{"ar", "notes", " None ", "None"},
		{"breach", "customerImpact", "None", "None"},
		{"breach", "awareAt", "2026-06-01T23:30:00Z", "2 Jun 2026 00:30"},
		{"breach", "arId", uuid.NewString(), "an ar"},
		{"mi-return", "year", "2026", "2026"},
		{"mi-return", "newBusinessCount", "2026", "2,026"},
		{"mi-return", "newBusinessPence", "1234.5", "£1,234.50"},
		{"review", "score", "0", "0"},
		{"review", "score", "", ""},
		{"tenant", "weights.time", "12.5", "12.5%"},
	} {
		k := record.Lookup(c.kind)
		v := k.Field(c.field).Of(k.New())
		equal(t, c.typed, v.Set(c.typed), nil)
		equal(t, c.typed, v.Show(func(kind string, _ uuid.UUID) string { return "an " + kind }), c.shown)
	}
}

func TestUnreadableTextNamesTheFieldAndChangesNothing(t *testing.T) {
	b := newFirm(t).breach()
	stored := string(record.Encode(b))
	for field, text := range map[string]string{"title": "\xff", "severity": "grave", "awareAt": "31/02/2026", "arId": "Example", "imported": "x"} {
		if problems := refusal.Of(record.Breaches.Field(field).Of(b).Set(text)).Details.Problems; len(problems) != 1 || problems[0].Field != field {
			t.Errorf("%s = %q: %v", field, text, problems)
		}
	}
	equal(t, "record", string(record.Encode(b)), stored)
}

func TestAnyStoredAmountCanBeShown(t *testing.T) {
	for pence, want := range map[record.Pence]string{0: "£0.00", -5: "-£0.05", -123456: "-£1,234.56", math.MinInt64: "-£92,233,720,368,547,758.08"} {
		equal(t, fmt.Sprint(int64(pence)), pence.String(), want)
	}
}

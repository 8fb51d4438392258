package record_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestBadInputIsRefusedWithItsCause(t *testing.T) {
	f := newFirm(t)
	stored := string(record.Encode(f.ar))
	for patch, says := range map[string]string{
		`{"notes":"a\u0000b"}`:                          "control character (U+0000)",
		`{"notes":"\u001b[2J"}`:                         "control character (U+001B)",
		`{"town":"a\nb"}`:                               "line break",
		`{"notes":"\ud800"}`:                            "surrogate",
		"{\"notes\":\"\xff\"}":                          "UTF-8",
		`{"notes":"a","notes":"b"}`:                     "duplicate",
		`{"notes":"a"} {}`:                              "not a valid JSON object",
		`{"notes":`:                                     "not a valid JSON object",
		`[]`:                                            "not a valid JSON object",
		`{"colour":"red"}`:                              `"colour" is not a field`,
		`{"Notes":"a"}`:                                 `"Notes" is not a field`,
		`{"notes":7}`:                                   "Notes cannot be read: the value is of the wrong type",
		`{"legalName":null}`:                            "Legal name is required",
		`{"legalName":"  "}`:                            "Legal name is required",
		`{"type":"agent"}`:                              "must be one of AR, IAR",
		`{"frn":"12345"}`:                               "6 or 7 digits",
		`{"frn":"12345678"}`:                            "6 or 7 digits",
		`{"contactEmail":"nobody"}`:                     "an email address",
		`{"appointedOn":"2026-02-30"}`:                  "is not a date",
		`{"appointedOn":"1899-12-31"}`:                  "from 1900 to 2199",
		`{"fcaNotifiedOn":"2026-05-17"}`:                "cannot be in the future",
		`{"status":"terminated"}`:                       "Status cannot be set",
		`{"imported":false}`:                            "Imported cannot be set",
		`{"warnings":["none"]}`:                         "Warnings cannot be set",
		`{"createdAt":"2020-01-01T00:00:00Z"}`:          "First recorded cannot be set",
		`{"id":"` + uuid.NewString() + `"}`:             "Id cannot be set",
		`{"permissions":[{"activity":"introducing"}]}`:  "Permissions cannot be set",
		`{"town":"` + strings.Repeat("é", 201) + `"}`:   "longer than 200 characters",
		`{"notes":` + strings.Repeat("[", 100000) + `}`: "not a valid JSON object",
	} {
		f.do(f.admin, record.Update, f.ar, patch).refused(refusal.Invalid, says)
	}
	equal(t, "the record after refusals", string(record.Encode(f.ar)), stored)
}

func TestAnUnknownMemberIsAnsweredWithThoseThatTheActionTakes(t *testing.T) {
	f := newFirm(t)
	f.do(f.admin, "revoke", f.ar, `{"why":"Unused"}`).refused(refusal.Invalid, "“Revoke a permission” takes activity, on, reason.")
	draft := create[*record.AnnualReview](f, f.officer, record.Create, `{"arId":"$AR","cycleYear":2025}`)
	f.do(f.officer, "submit", draft, `{"notes":"Ready"}`).refused(refusal.Invalid, "takes no members.")
	sent := change(f, f.officer, "submit", draft, ``)
	f.do(f.admin, "sign-off", sent, `{"notes":"Agreed"}`).refused(refusal.Invalid, "“Sign off” takes conclusion, signOffNotes.")
}

func TestInputAtTheLimitsIsKeptAsGiven(t *testing.T) {
	f := newFirm(t)
	town, notes := strings.Repeat("é", 200), "=1+1\n\t<b>😀</b>"
	ar := change(f, f.admin, record.Update, f.ar, fmt.Sprintf(`{"town":%q,"notes":%q,"fcaNotifiedOn":"2026-05-16"}`, town, notes))
	equal(t, "town", ar.Town, town)
	equal(t, "notes", ar.Notes, notes)
	m := create[*record.MIReturn](f, f.arUser, record.Create, `{"year":2000,"quarter":4,"newBusinessPence":1000000000000000}`)
	equal(t, "new business", m.NewBusinessPence.String(), "£10,000,000,000,000.00")
}

func TestNumbersMustBeWholeAndInRange(t *testing.T) {
	f := newFirm(t)
	draft := create[*record.MIReturn](f, f.arUser, record.Create, `{"year":2026,"quarter":1}`)
	for number, says := range map[string]string{
		"-1": "cannot be negative", "1000000001": "must be from 0 to 1000000000", "9223372036854775807": "must be from",
		"9223372036854775808": "cannot be read", "1e400": "cannot be read", "1.5": "must be a whole number", `"3"`: "cannot be read",
	} {
		f.do(f.arUser, record.Update, draft, `{"cancellations":`+number+`}`).refused(refusal.Invalid, says)
	}
	f.try(record.MIReturns, f.arUser, record.Create, nil, `{"year":2025}`).refused(refusal.Invalid, "Quarter must be from 1 to 4")
}

func TestListsAreCheckedItemByItem(t *testing.T) {
	f := newFirm(t)
	for items, says := range map[string]string{
		``: "Items is required",
		`{"item":"1","question":"Fair?"},{"item":"2"}`:                     "Items, row 2: Question is required",
		`{"item":"1","question":"\u0000"}`:                                 "row 1: Question holds a line break or control",
		`{"item":"1","question":"Fair?","weight":2}`:                       "unknown",
		`{"item":"1","question":"Fair?"},{"item":"1","question":"Clear?"}`: `Two items have the ref "1"`,
		strings.Repeat(`{},`, 100) + `{}`:                                  "more than 100 items",
	} {
		f.try(record.Rubrics, f.admin, record.Create, nil, `{"name":"Example","items":[`+items+`]}`).refused(refusal.Invalid, says)
	}
	f.do(f.officer, record.Update, f.breach(), `{"rootCauses":["fine","\u0000"]}`).refused(refusal.Invalid, "has a line that")
}

func TestEveryFaultyFieldIsNamedAtOnce(t *testing.T) {
	f := newFirm(t)
	var fields []string
	for _, p := range refusal.Of(f.try(record.ARs, f.admin, record.Create, nil, `{"frn":"1"}`).err).Details.Problems {
		fields = append(fields, p.Field)
	}
	equal(t, "fields", strings.Join(fields, " "), "legalName frn type")
}

func TestNullClearsAndAnAbsentMemberStays(t *testing.T) {
	f := newFirm(t)
	ar := change(f, f.admin, record.Update, f.ar, `{"town":"Exampleton","notes":"Kept","fcaNotifiedOn":"2023-11-01"}`)
	ar = change(f, f.admin, record.Update, ar, `{"town":null,"fcaNotifiedOn":""}`)
	equal(t, "what is left", ar.Town+string(ar.FCANotifiedOn)+ar.Notes, "Kept")
}

func TestARecordSentBackWholeChangesOnlyItsETag(t *testing.T) {
	f := newFirm(t)
	next := change(f, f.officer, record.Update, f.ar, string(record.Encode(f.ar)))
	if next.ETag() == f.ar.ETag() {
		t.Error("two versions in one microsecond share an ETag")
	}
	next.UpdatedAt = f.ar.UpdatedAt
	equal(t, "record", string(record.Encode(next)), string(record.Encode(f.ar)))
}

func TestAReferenceMustBeToARecordThatExists(t *testing.T) {
	f := newFirm(t)
	patch := strings.Replace(breachReport, "$AR", uuid.NewString(), 1)
	f.try(record.Breaches, f.officer, record.Create, nil, patch).refused(refusal.NotFound, "no such AR")
}

func TestAFileIsAttachedOnceAndUpToALimit(t *testing.T) {
	f := newFirm(t)
	var ar record.Record = f.ar
	attach := func(n int) attempt {
		c := &record.Change{Now: f.now, Actor: f.officer, Before: ar, Records: f}
		c.Facts.File.Name = fmt.Sprintf("%d.pdf", n)
		next, err := record.ARs.Action(record.Attach).Apply(nil, c)
		return attempt{t, c.Facts.File.Name, next, err}
	}
	for n := range 100 {
		ar = attach(n).allowed()
	}
	attach(0).refused(refusal.Invalid, "already attached")
	attach(100).refused(refusal.Invalid, "at most 100 files")
}

func TestAFileNameIsOneShortLineAndNoPath(t *testing.T) {
	for name, ok := range map[string]bool{
		"fact find (é).pdf": true, strings.Repeat("a", 200): true, strings.Repeat("a", 201): false,
		"": false, "..": false, "a/b": false, `a\b`: false, "a\nb": false, "a\x00": false, "\xff": false,
	} {
		equal(t, name, record.CheckFileName(name) == nil, ok)
	}
}

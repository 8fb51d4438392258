package importer

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/shared/logtest"
)

// pageOf is one page of five, each with one AR.
func pageOf(principal string, number int) Page {
	next := ""
	if number < 5 {
		next = fmt.Sprintf("https://example.com/Firm/%s/AR?pgnp=%d", principal, number+1)
	}
	return Page{fmt.Sprint(number, ".json"), fmt.Appendf(nil, `{"ResultInfo":{"page":"%d","total_count":"5","Next":%q},
		"Data":{"PreviousAppointedRepresentatives":null,"CurrentAppointedRepresentatives":[{"Name":"Example %[1]d Ltd",
		"FRN":"99010%[1]d","RecordSubType":"Full","Effective Date":"01/02/2023","Principal FRN":%[3]q}]}}`, number, next, principal)}
}

func pagesOf(numbers ...int) (pages []Page) {
	for _, number := range numbers {
		pages = append(pages, pageOf("990900", number))
	}
	return pages
}

func TestPagesAreReadInAnyOrderAndEachMissingOneIsNamed(t *testing.T) {
	for want, numbers := range map[string][]int{
		"given twice: \"2.json\"": {5, 2, 1, 4, 3, 2}, "missing page 3.": {5, 4, 2, 1},
		"missing pages 1 to 2, 4.": {3, 5}, "missing pages 3 and any after it.": {2, 1},
	} {
		f, err := OpenRegister(pagesOf(numbers...), Options{})
		if err != nil {
			t.Fatal(err)
		}
		p := f.Read(nil, now)
		wantIn(t, outcome(p), want, fmt.Sprint(min(len(numbers), 5), " records"))
		wantIn(t, string(p.Rows[0].JSON()), fmt.Sprint("Example ", slices.Min(numbers)))
		if f.Reply.Partial != (len(numbers) < 5) {
			t.Errorf("pages %v: partial is %v", numbers, f.Reply.Partial)
		}
	}
}

func TestPagesThatAreNotOneReplyAreRefused(t *testing.T) {
	changed := pageOf("990900", 2)
	changed.Content = []byte(strings.Replace(string(changed.Content), "Example", "Other", 1))
	for want, extra := range map[string]Page{
		`"5.json": it lists ARs of the principal with FRN 990800`: pageOf("990800", 5),
		"it is page 2, and so is":                                 changed, `"3.json": the file holds the message "Too many`: {"3.json", []byte(`{"message":"Too many requests"}`)},
	} {
		_, err := OpenRegister(append(pagesOf(1, 2), extra), Options{})
		wantIn(t, fmt.Sprint(err), want)
	}
	f, err := OpenRegister(pagesOf(5), Options{})
	if err != nil || f.Reply.CheckPrincipal("990900") != nil {
		t.Fatal("the firm's own reply was refused", err)
	}
	wantIn(t, fmt.Sprint(f.Reply.CheckPrincipal("990001")), "FRN 990900, but this firm's FRN is 990001")
}

func TestOutsideReplyOf83PagesGivesEveryAppointment(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(logtest.Outside(t, "register-pages"), "*.json"))
	var pages []Page
	for _, path := range slices.Backward(paths) {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages = append(pages, Page{filepath.Base(path), content})
	}
	f, err := OpenRegister(pages, Options{})
	if err != nil {
		t.Fatal(err)
	}
	got := outcome(f.Read(nil, now))
	if active := strings.Count(got, `"status":"active"`); !strings.Contains(got, "1544 records") || active != 714 || f.Reply.Partial {
		t.Errorf("%d are active, and the notes are %q", active, f.Notes)
	}
}

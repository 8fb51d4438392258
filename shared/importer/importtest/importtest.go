// Package importtest invents files as people really keep them, for tests of importing.
//
// Deprecated: Not for other programs. It is public only so that Counterfoil's own tests can share it.
package importtest

import (
	"errors"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// UntidyARs returns a workbook of n invented ARs, and the records that it means. It has a
// title above its header, blank rows, other words for its headings and values, dates as
// serial numbers and in several spellings, and company numbers that have lost their zeros.
func UntidyARs(n int) (workbook []byte, want []*record.AR, err error) {
	rows := [][]any{
		{"Example Network Ltd: our appointed representatives"}, {"Invented for testing. None of these firms exists."}, nil,
		{"FIRM NAME", "FCA Ref", "AR type", " status ", "Start Date (dd/mm/yyyy)", "Date FCA notified", "End date",
			"Company No.", "Town/City", "E-mail", "Comments"},
	}
	for i := range n {
		if i%97 == 96 {
			rows = append(rows, nil)
		}
		ar := invent(i)
		rows, want = append(rows, untidy(ar, i)), append(want, ar)
	}
	book := excelize.NewFile()
	defer book.Close()
	for i, row := range rows {
		err = errors.Join(err, book.SetSheetRow(book.GetSheetName(0), fmt.Sprint("A", i+1), &row))
	}
	saved, failed := book.WriteToBuffer()
	if err = errors.Join(err, failed); err != nil {
		return nil, nil, err
	}
	return saved.Bytes(), want, nil
}

func nth[T any](i int, choices ...T) T { return choices[i%len(choices)] }

func invent(i int) *record.AR {
	ar := &record.AR{
		Meta: record.Meta{Status: record.Active, Imported: true},
		LegalName: fmt.Sprintf("%s %s %d Ltd", nth(i, "Example", "Sample", "Specimen"),
			nth(i, "Mortgages", "Insurance", "Crédit", "Advice & Protection"), i+1),
		FRN: fmt.Sprint(9900001 + i), Type: nth(i, record.FullAR, record.FullAR, record.FullAR, record.FullAR,
			record.Introducer),
		CompanyNumber: fmt.Sprintf("%08d", 1+i*7), Jurisdiction: "GB", Town: nth(i, "Exampleton", "Sampleford", ""),
		ContactEmail: nth(i, fmt.Sprintf("contact%d@example.com", i+1), ""),
		Notes:        nth(i, "", "", "", "Fee cap £495", "", "", "Moved from the \"old\" network"),
		AppointedOn:  day.New(2016, 1, 1+i*13%3000),
	}
	ar.FCANotifiedOn = ar.AppointedOn.AddDays(-45)
	switch {
	case i%11 == 10:
		ar.Status, ar.TerminatedOn = record.Terminated, ar.AppointedOn.AddDays(400)
	case i%53 == 52:
		ar.Status = record.Suspended
	}
	return ar
}

var otherWords = map[string][]string{
	"AR": {"AR", "Full", "Appointed Representative"}, "IAR": {"Introducer", "iar", "IAR "},
	"active": {"Live", "ACTIVE", "Current"}, "terminated": {"Ceased", "Former"}, "suspended": {"suspended"},
}

func untidy(ar *record.AR, i int) []any {
	email := ar.ContactEmail
	if email == "" {
		email = nth(i, "n/a", "", "-")
	}
	return []any{
		nth(i, "", " ") + ar.LegalName + nth(i, "", "", "  "), nth[any](i, 9900001+i, ar.FRN, ar.FRN+".0"),
		nth(i, otherWords[string(ar.Type)]...), nth(i, otherWords[string(ar.Status)]...),
		spelt(ar.AppointedOn, i), spelt(ar.FCANotifiedOn, i+1), spelt(ar.TerminatedOn, i+2),
		nth[any](i, 1+i*7, strings.TrimLeft(ar.CompanyNumber, "0"), ar.CompanyNumber), ar.Town, email, ar.Notes,
	}
}

// spelt writes a date as Excel's serial number, or as someone typed it.
func spelt(d day.Date, i int) any {
	if d == "" {
		return nil
	}
	serial, t := day.Date("1899-12-30").DaysUntil(d), d.Start()
	return nth[any](i, serial, t.Format("02/01/2006"), serial, t.Format("2 January 2006"), t.Format("2-Jan-06"),
		string(d), t.Format("2/1/06"))
}

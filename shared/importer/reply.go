package importer

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/internal/sheet"
)

// A Reply is what the pages of the FCA Register's reply say of themselves.
type Reply struct {
	// Principal is the FRN of the firm whose ARs are listed, if the pages say.
	Principal string
	// Partial means that pages are missing, so an AR that is not listed may still be on the Register.
	Partial bool

	pages []page // in order
}

// CheckPrincipal refuses a reply that lists the ARs of another firm than the one with
// this FRN. A nil Reply passes, and so does an unknown FRN.
func (r *Reply) CheckPrincipal(frn string) error {
	if r == nil || frn == "" || r.Principal == "" || r.Principal == frn {
		return nil
	}
	return fmt.Errorf("the reply lists the ARs of the principal with FRN %.20s, but this firm's FRN is %s; "+
		"save the Register's reply to /Firm/%[2]s/AR", r.Principal, frn)
}

var errSamePage = errors.New("the page was given twice")

// add adds the next page's ARs to the table.
func (r *Reply) add(p page, t *replyTable) error {
	if err := r.agree(p.principal); err != nil {
		return err
	}
	for _, other := range slices.Backward(r.pages) {
		if other.number != p.number {
			break
		}
		if bytes.Equal(other.content.member("Data"), p.content.member("Data")) {
			return errSamePage
		}
	}
	p.firstRow = len(t.Rows)
	if err := t.addPage(p.content); err != nil {
		return err
	}
	if column, listed := t.columns[cell.Fold("Principal FRN")]; listed {
		for _, row := range t.Rows[p.firstRow:] {
			if column >= len(row.Cells) {
				continue
			}
			if err := r.agree(NameKey(row.Cells[column])); err != nil {
				return err
			}
		}
	}
	if last := len(r.pages) - 1; last >= 0 && p.number > 0 && r.pages[last].number == p.number {
		return fmt.Errorf("it is page %d, and so is %.100q, but they differ; keep the pages of one reply", p.number,
			r.pages[last].name)
	}
	r.pages = append(r.pages, p)
	return nil
}

func (r *Reply) agree(principal string) error {
	if r.Principal == "" {
		r.Principal = principal
	}
	if principal != "" && principal != r.Principal {
		return fmt.Errorf("it lists ARs of the principal with FRN %.20s, and the rest are those of FRN %.20s; "+
			"keep one principal's pages together", principal, r.Principal)
	}
	return nil
}

// gaps says what the pages lack, and so settles whether the reply is partial.
func (r *Reply) gaps(listed int) (notes []string) {
	var missing []string
	previous, last := 0, r.pages[len(r.pages)-1]
	for _, p := range r.pages {
		switch first := previous + 1; {
		case p.number == first+1:
			missing = append(missing, strconv.Itoa(first))
		case p.number > first:
			missing = append(missing, fmt.Sprintf("%d to %d", first, p.number-1))
		}
		previous = p.number
	}
	if last.hasNext && last.number > 0 {
		missing = append(missing, fmt.Sprintf("%d and any after it", last.number+1))
	}
	switch {
	case len(missing) == 1 && cell.Fold(missing[0]) == missing[0]:
		notes = append(notes, "The Register's reply is missing page "+missing[0]+".")
	case missing != nil:
		notes = append(notes, "The Register's reply is missing pages "+sheet.FirstFew(missing)+".")
	case last.hasNext:
		notes = append(notes, "The Register's reply has a further page.")
	}
	if slices.ContainsFunc(r.pages, func(p page) bool { return p.total != last.total }) {
		notes = append(notes, "The pages give different totals, so the list changed while they were saved, and an "+
			"AR may be on none.")
	} else if last.total > listed {
		notes = append(notes, fmt.Sprintf("What was given holds %d of %d ARs. Save every page, and give them "+
			"together.", listed, last.total))
	}
	r.Partial = notes != nil
	return notes
}

// place returns the page that a row of the table came from, and the AR's place on it.
func (r *Reply) place(line int) (name string, place int) {
	after, _ := slices.BinarySearchFunc(r.pages, line, func(p page, line int) int { return p.firstRow - line })
	p := r.pages[after-1]
	return p.name, line - p.firstRow
}

// locate adds to each problem the page that it is on, if there are several.
func (r *Reply) locate(problems []Problem) {
	for i, p := range problems {
		if name, place := r.place(p.Line); len(r.pages) > 1 {
			problems[i].Message += fmt.Sprintf(" It is AR %d of %.100q.", place, name)
		}
	}
}

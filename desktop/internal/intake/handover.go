// Package intake writes the files that a firm hands over into a log of the usual format,
// which the reviewer signs. Every list, check and report then works on it unchanged.
//
// [Prepare] reads one delivery beside what earlier ones left, and gives a [Draft]: its
// entries, and a summary to show first. [Draft.Seal] signs them into the replica.
package intake

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Handover is one delivery, as the reviewer describes it.
type Handover struct {
	// Paths are files and folders. Skip, if set, is a folder within them to leave out.
	Paths []string
	Skip  string
	// FirmName and FRN are the principal's. Left empty, they stay as they were.
	FirmName, FRN string
	// From is who gave the files.
	From string
	// Covers is the period for which the firm states that its registers are whole, if it does.
	Covers Period

	// Kind, if set, is what to read every table as. Sheet and Encoding are as in [importer.Options].
	Kind            *record.Kind
	Sheet, Encoding string
	// Mapping is laid over the one that the last delivery used.
	Mapping importer.Mapping
}

// A Period includes both of its days. The zero value is none.
type Period struct{ From, To day.Date }

// ParsePeriod reads FROM..TO.
func ParsePeriod(text string) (Period, error) {
	from, to, found := strings.Cut(text, "..")
	if !found {
		return Period{}, fmt.Errorf("%.60q is not a period such as 2025-01-01..2025-12-31", text)
	}
	return Period{day.Date(strings.TrimSpace(from)), day.Date(strings.TrimSpace(to))}, nil
}

func (p Period) check(today day.Date) error {
	if p == (Period{}) {
		return nil
	}
	if p.From == "" || p.To == "" {
		return errors.New("the period that the registers cover needs both its first day and its last")
	}
	if err := errors.Join(p.From.Check(), p.To.Check()); err != nil {
		return fmt.Errorf("the period that the registers cover: %w", err)
	}
	switch {
	case p.From > p.To:
		return errors.New("the period that the registers cover ends before it begins")
	case p.To > today:
		return fmt.Errorf("no register can yet be whole to %s, which is in the future", p.To.Long())
	}
	return nil
}

// unnamedFirm stands in until the reviewer gives the firm's name.
const unnamedFirm = "The firm (name not supplied)"

// describeFirm returns the firm with the name and FRN that the reviewer gave.
func (h Handover) describeFirm(held *record.Firm, now time.Time) (*record.Firm, error) {
	firm := cmp.Or(held, record.NewFirm(unnamedFirm, ""))
	given := record.Clone(firm)
	if err := errors.Join(setIfGiven(given, "legalName", h.FirmName), setIfGiven(given, "frn", h.FRN)); err != nil {
		return nil, err
	}
	if problems := record.Firms.Action(record.Update).Validate(firm, given, now); problems != nil {
		return nil, refusal.Problems(problems...)
	}
	return given, nil
}

// setIfGiven leaves a field as it is unless something was typed.
func setIfGiven(r record.Record, field, text string) error {
	if strings.TrimSpace(text) == "" {
		return nil
	}
	value := record.KindOf(r).Field(field).Of(r)
	if utf8.RuneCountInString(text) > value.MaxLength {
		return fmt.Errorf("“%s” may have at most %d characters", value.Label, value.MaxLength)
	}
	return value.Set(text)
}

package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// An index collects the entries that a report cites, as it cites them.
type index struct {
	view *view.View
	// whole runs past the as-of date, as a paper may.
	whole replica.Log
	cited map[int64]bool
	// strays are the pins to entries of another history.
	strays []papers.Pin
	// err is the first failure to read an entry.
	err error
}

func newIndex(v *view.View) *index {
	log := v.Log
	log.Size = v.State.Size()
	return &index{view: v, whole: log, cited: map[int64]bool{}}
}

func (x *index) holds(seq int64) bool { return seq >= 0 && seq < x.whole.Size }

func (x *index) line(seq int64) (line view.Line, ok bool) {
	if !x.holds(seq) {
		return line, false
	}
	entry, err := x.whole.Entry(seq)
	x.err = cmp.Or(x.err, err)
	if err != nil {
		return line, false
	}
	return x.view.Line(entry), true
}

// subject names an entry's record, with the AR that it belongs to.
func (x *index) subject(line view.Line) string {
	if line.Parsed.SubjectType == record.ARs.Name {
		return line.Subject
	}
	return joined(line.Subject, x.view.ARName(line.Parsed.ARID))
}

func (x *index) drift(pin papers.Pin) papers.Drift { return pin.Drift(x.whole) }

// cite writes the entries' numbers.
func (x *index) cite(seqs ...int64) string {
	numbers := make([]string, len(seqs))
	for i, seq := range seqs {
		x.cited[seq], numbers[i] = true, evidence.Number(seq)
	}
	return strings.Join(numbers, "; ")
}

// citePin names a pinned version, and says if it is not the latest.
func (x *index) citePin(pin papers.Pin) string {
	text, drift := "Entry "+evidence.Number(pin.Seq)+": ", x.drift(pin)
	if drift == papers.NotInLog {
		if !slices.Contains(x.strays, pin) {
			x.strays = append(x.strays, pin)
		}
		return text + pin.Title + " (" + drift.String() + ")"
	}
	x.cited[pin.Seq] = true
	line, _ := x.line(pin.Seq)
	line.Subject = pin.Title
	text += x.subject(line)
	if drift != papers.Same {
		text += " (" + drift.String() + ")"
	}
	if pin.Seq >= x.view.Log.Size {
		text += " (recorded after the as-of date)"
	}
	return text
}

func (x *index) indexSection() document.Section {
	var rows [][]document.Cell
	seqs := slices.DeleteFunc(slices.Sorted(maps.Keys(x.cited)), func(seq int64) bool { return !x.holds(seq) })
	for entry, err := range x.whole.Pick(seqs...) {
		if err != nil {
			x.err = cmp.Or(x.err, err)
			break
		}
		line := x.view.Line(entry)
		rows = append(rows, []document.Cell{document.Int(line.Parsed.Seq), dateCell(day.Of(line.Parsed.At)),
			document.Text(joined(line.What, line.Who()) + "\n" + x.subject(line)), document.Text(line.Hash.String())})
	}
	for _, pin := range x.strays {
		rows = append(rows, []document.Cell{document.Int(pin.Seq), {},
			document.Toned("Seen by the reviewer, but not in this log\n"+pin.Title, document.Bad),
			document.Text(pin.Hash.String())})
	}
	return section("Index of cited entries",
		document.Paragraph("The hash identifies an entry exactly. For any of these, “counterfoil prove” writes a "+
			"small file that a third party can check with the key alone."),
		table("No entries are cited.", rows, figures("Entry", 0.7), column("Recorded", 1.2),
			column("What, who and which record", 4.6),
			document.Column{Heading: "Entry hash (SHA-256)", Weight: 3.4, Mono: true}))
}

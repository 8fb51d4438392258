package report

import (
	"cmp"
	"fmt"
	"strings"

	"example.com/counterfoil/shared/evidence"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A worked sample has its test sheet, or else the reviewer's tick for each record examined so far.
type worked struct {
	papers.Saved
	sheet papers.Worksheet
	done  map[uuid.UUID]papers.Mark
}

func workedSamples(p *papers.Papers, contents *papers.Contents) (samples []worked, err error) {
	for _, saved := range contents.Samples {
		w := worked{Saved: saved, sheet: contents.Worksheet(saved)}
		if !w.sheet.HasSheet() {
			if w.done, err = p.Progress(saved); err != nil {
				return nil, err
			}
		}
		samples = append(samples, w)
	}
	return samples, nil
}

func (w worked) outcome() string {
	if w.sheet.HasSheet() {
		return w.sheet.Tally().Conclusion()
	}
	return w.progress()
}

func (r review) population(s papers.Saved) string {
	drawnAsOf := ""
	if s.AsOf != "" {
		drawnAsOf = "as of the end of " + s.AsOf.Long()
	}
	return joined(fmt.Sprintf("%s: %d", s.Kind().Plural, s.Population), r.view.Describe(s.Query), drawnAsOf)
}

func (r review) samplesSection() document.Section {
	if len(r.samples) == 0 {
		return section("Samples", document.Paragraph("The reviewer has drawn no samples."))
	}
	s := section("Samples", document.Paragraph("Each record is ranked by the SHA-256 hash of the seed, a colon and "+
		"its id, and the lowest ranks are drawn. To repeat a sample, export the population as of the same date, save "+
		"its Id column as ids.txt (one id to a line, with Unix line ends), and run the commands given."))
	for _, w := range r.samples {
		s.Blocks = append(s.Blocks, document.Subheading(w.Name), r.sampleFacts(w), r.sampleItems(w))
	}
	return s
}

func (r review) sampleFacts(w worked) document.Facts {
	var strata, shares []string
	for _, share := range w.Shares {
		shares = append(shares, fmt.Sprintf("%s %d of %d", StratumName(r.view, w.Saved, share.Stratum), share.Drawn,
			share.Population))
	}
	if shares != nil {
		strata = []string{strings.Join(shares, "; ") + ".",
			"Repeat the draw on each stratum's ids, with N set to the number drawn from it."}
	}
	hash, draw := w.Script()
	return given(
		fact("Population", r.population(w.Saved)),
		fact("Drawn", fmt.Sprintf("%s on %s, under the checkpoint of %s", evidence.Count(len(w.Items), "record", "records"),
			day.Of(w.At).Long(), evidence.Count(w.Checkpoint.Size, "entry", "entries"))),
		fact("Strata ("+strataLabel(w.Saved)+")", strings.Join(strata, "\n")),
		code("Seed", w.Seed),
		code("Checkpoint's root", root(w.Checkpoint)),
		code("Population hash", w.PopulationHash.String()),
		code("To repeat the hash", hash),
		code("To repeat the draw", draw))
}

func (w worked) progress() string {
	ticks := map[string]int{}
	for _, tick := range w.done {
		ticks[tick.Text]++
	}
	parts := []string{fmt.Sprintf("%d of %d examined", len(w.done), len(w.Items))}
	for _, text := range papers.TickMarks {
		if ticks[text] > 0 {
			parts = append(parts, fmt.Sprintf("%s: %d", text, ticks[text]))
		}
	}
	return joined(parts...)
}

func strataLabel(w papers.Saved) string {
	if f := w.Kind().Field(w.Strata); f != nil {
		return f.Label
	}
	return record.Label(w.Strata)
}

// StratumName names a value of the field that the sample is stratified by.
func StratumName(v *view.View, w papers.Saved, value string) string {
	if id, err := uuid.Parse(value); err == nil {
		return v.Name("any", id)
	} else if f := w.Kind().Field(w.Strata); f != nil && f.Type != record.Choice {
		return cmp.Or(value, "None")
	}
	return cmp.Or(record.Label(value), "None")
}

var tickTones = map[string]document.Tone{"Agreed": document.Good, "Exception": document.Bad, "Follow up": document.Warn}

// sampled names an item's record, and cites the entry that it was drawn from.
func (r review) sampled(item sample.Item) (title, entry string) {
	if line, ok := r.line(item.Seq); ok && line.Parsed.SubjectID == item.ID {
		return r.subject(line), r.cite(item.Seq)
	}
	return "A record that is not in this log", ""
}

func (r review) sampleItems(w worked) document.Table {
	if w.sheet.HasSheet() {
		return r.sheetItems(w.sheet)
	}
	var rows [][]document.Cell
	for _, item := range w.Items {
		title, entry := r.sampled(item)
		result := document.Text("Not examined")
		if tick, ok := w.done[item.ID]; ok {
			result = document.Toned(tick.Text, tickTones[tick.Text])
			if r.drift(tick.Pin) != papers.Same {
				result = document.Toned(fmt.Sprintf("%s (%s)", tick.Text, r.drift(tick.Pin)), document.Warn)
			}
		}
		rows = append(rows, []document.Cell{document.Text(title), document.Text(item.ID.String()), document.Text(entry),
			result})
	}
	return table("The population was empty.", rows, column("Record", 4),
		document.Column{Heading: "Id", Weight: 3.6, Mono: true}, figures("Entry", 0.8), column("Result", 1.5))
}

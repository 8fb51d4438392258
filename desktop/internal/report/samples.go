package report

import (
	"cmp"
	"fmt"
	"strings"

	"example.com/counterfoil/shared/evidence"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A worked sample has the reviewer's tick for each record examined so far.
type worked struct {
	papers.Saved
	done map[uuid.UUID]papers.Mark
}

func workedSamples(p *papers.Papers) ([]worked, error) {
	saved, err := p.Samples()
	samples := make([]worked, len(saved))
	for i := 0; i < len(saved) && err == nil; i++ {
		samples[i].Saved = saved[i]
		samples[i].done, err = p.Progress(saved[i])
	}
	return samples, err
}

func (r review) samplesSection() document.Section {
	if len(r.samples) == 0 {
		return section("Samples", document.Paragraph("The reviewer has drawn no samples."))
	}
	s := section("Samples", document.Paragraph("Each record is ranked by the SHA-256 hash of the seed, a colon and its id, and the lowest ranks are drawn. "+
		"To repeat a sample, export the population as of the same date, save its Id column as ids.txt "+
		"(one id to a line, with Unix line ends), and run the commands given."))
	for _, w := range r.samples {
		s.Blocks = append(s.Blocks, document.Subheading(w.Name), r.sampleFacts(w), r.sampleItems(w))
	}
	return s
}

func (r review) sampleFacts(w worked) document.Facts {
	kind, drawnAsOf := w.Kind(), ""
	if w.AsOf != "" {
		drawnAsOf = "as of the end of " + w.AsOf.Long()
	}
	var strata, shares []string
	for _, share := range w.Shares {
		shares = append(shares, fmt.Sprintf("%s %d of %d", r.stratum(w, share.Stratum), share.Drawn, share.Population))
	}
	if shares != nil {
		strata = []string{strings.Join(shares, "; ") + ".", "Repeat the draw on each stratum's ids, with N set to the number drawn from it."}
	}
	hash, draw := w.Script()
	return given(
		fact("Population", joined(fmt.Sprintf("%s: %d", kind.Plural, w.Population), r.view.Describe(w.Query), drawnAsOf)),
		fact("Drawn", fmt.Sprintf("%s on %s, under the checkpoint of %s", evidence.Count(len(w.Items), "record", "records"),
			day.Of(w.At).Long(), evidence.Count(w.Checkpoint.Size, "entry", "entries"))),
		fact("Strata ("+strataLabel(w)+")", strings.Join(strata, "\n")),
		fact("Progress", w.progress()),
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

func strataLabel(w worked) string {
	if f := w.Kind().Field(w.Strata); f != nil {
		return f.Label
	}
	return record.Label(w.Strata)
}

// stratum names a value of the field that the sample is stratified by.
func (r review) stratum(w worked, value string) string {
	if id, err := uuid.Parse(value); err == nil {
		return r.view.Name("any", id)
	} else if f := w.Kind().Field(w.Strata); f != nil && f.Type != record.Choice {
		return cmp.Or(value, "None")
	}
	return cmp.Or(record.Label(value), "None")
}

var tickTones = map[string]document.Tone{"Agreed": document.Good, "Exception": document.Bad, "Follow up": document.Warn}

func (r review) sampleItems(w worked) document.Table {
	var rows [][]document.Cell
	for _, item := range w.Items {
		title, entry := "A record that is not in this log", ""
		if line, ok := r.line(item.Seq); ok && line.Parsed.SubjectID == item.ID {
			title, entry = r.subject(line), r.cite(item.Seq)
		}
		result := document.Text("Not examined")
		if tick, ok := w.done[item.ID]; ok {
			result = document.Toned(tick.Text, tickTones[tick.Text])
			if r.drift(tick.Pin) != papers.Same {
				result = document.Toned(fmt.Sprintf("%s (%s)", tick.Text, r.drift(tick.Pin)), document.Warn)
			}
		}
		rows = append(rows, []document.Cell{document.Text(title), document.Text(item.ID.String()), document.Text(entry), result})
	}
	return table("The population was empty.", rows, column("Record", 4), document.Column{Heading: "Id", Weight: 3.6, Mono: true}, figures("Entry", 0.8), column("Result", 1.5))
}

package screen

import (
	"fmt"
	"slices"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/shared/importer"
)

// mostMeanings is how many are asked for at once. The rest come up as those are settled.
const mostMeanings = 12

// Meanings asks what the unknown words and names in a file mean. A near miss is offered, and never chosen.
type Meanings struct {
	unknown []importer.Unknown
	chosen  []string
}

// NewMeanings returns the question, with nothing chosen.
func NewMeanings(unknown []importer.Unknown) Meanings {
	return Meanings{unknown, make([]string, min(len(unknown), mostMeanings))}
}

// Draw returns the panel. none labels the choice of no meaning, and use is the work of its button.
func (m Meanings) Draw(none, hint string, use func()) widget.Object {
	column := widget.Column()
	for i, u := range m.unknown[:len(m.chosen)] {
		options := []widget.Option{{Label: none}}
		for _, choice := range u.Choices {
			options = append(options, widget.Opt(choice.Value,
				choice.Label+widget.If(choice.Value == u.Suggestion, " (likeliest)", "")))
		}
		what := fmt.Sprintf("%s “%s”, in %s", u.Label(), u.Text, widget.Count(u.Count, "row"))
		column.Add(widget.Inset(1, 0, widget.SideBySide(widget.Clipped(what),
			widget.NewChoice(options, "", func(value string) { m.chosen[i] = value }))))
	}
	column.Add(widget.WithButtons(widget.Hint(hint), widget.NewButton("Use these meanings", use)))
	return widget.Titled(fmt.Sprintf("Words and names to map (%d)", len(m.unknown)), column)
}

// AnyChosen reports whether the user has given any meaning.
func (m Meanings) AnyChosen() bool {
	return slices.ContainsFunc(m.chosen, func(value string) bool { return value != "" })
}

// Settle hands each meaning that was given to a mapping.
func (m Meanings) Settle(settle func(importer.Unknown, string)) {
	for i, value := range m.chosen {
		if value != "" {
			settle(m.unknown[i], value)
		}
	}
}

package workpapers

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// DrawSample asks how to sample the list that a query gives, and then draws, saves and opens the sample.
func DrawSample(env screen.Env, q view.Query) {
	v := env.View
	list, _ := v.Select(q) // The list has shown any error, and the draw would return it.
	name := widget.NewEntry(list.Kind.Plural+", "+day.Of(time.Now()).Long(), "")
	seed := widget.NewEntry("", "Any words, chosen before you look")
	size, confidence, tolerable := widget.NewEntry("", ""), widget.NewEntry("95%", ""), widget.NewEntry("5%", "")
	// A rate that cannot be read is zero, which whatever uses it refuses.
	criteria := func() sample.Criteria {
		level, _ := cell.Hundredths(confidence.Text)
		rate, _ := cell.Hundredths(tolerable.Text)
		return sample.Criteria{Confidence: record.BasisPoints(level), Tolerable: record.BasisPoints(rate)}
	}
	suggest := func(string) {
		wanted := criteria()
		if n, err := sample.SuggestedSize(wanted.Confidence, wanted.Tolerable); err == nil {
			size.SetText(strconv.Itoa(min(n, list.Len())))
		}
	}
	confidence.OnChanged, tolerable.OnChanged = suggest, suggest
	suggest("")
	options := []widget.Option{{Label: "Not stratified"}}
	for _, column := range list.Columns {
		if len(column.Choices) > 0 || column.Name == "arId" {
			options = append(options, widget.Opt(column.Name, column.Heading))
		}
	}
	strata := widget.NewChoice(options, "", nil)
	population := fmt.Sprintf("%s %s. %s", widget.Number(list.Len()), list.Kind.Nouns(), v.Describe(q))
	body := widget.Column(widget.Muted("The population is the list as you have it: "+population),
		widget.SideBySide(widget.Field("Seed", seed, "The same seed gives anyone the same sample."),
			widget.Field("Name", name)),
		widget.SideBySide(widget.Field("Confidence", confidence), widget.Field("Tolerable rate", tolerable),
			widget.Field("Size", size, "Suggested; change it freely."), widget.Field("Stratify by", strata)))
	again := widget.NewCheck("Do these file reviews again, blind to the firm's answers", false, nil)
	if list.Kind == record.Reviews {
		body.Add(again)
	}
	env.Ask("Draw a sample", 720, body, "Draw it", func(d *window.Dialog) {
		n, err := cell.Int(size.Text)
		if err != nil {
			d.Fail(fmt.Errorf("size: %w", err))
			return
		}
		plan, title := sample.Plan{Query: q, Seed: seed.Text, Size: int(n), Strata: strata.Value()}, name.Text
		sheet := papers.Sheet{Reperform: again.Checked, Criteria: criteria()}
		window.Finish(d, func(ctx context.Context) (papers.Saved, error) {
			verified, err := env.Review.Verified(ctx, v, d.Progress)
			if err != nil {
				return papers.Saved{}, err
			}
			if sheet.Reperform {
				return verified.SampleOnSheet(title, plan, sheet)
			}
			return verified.Sample(title, plan)
		}, func(saved papers.Saved) { env.OpenSample(saved.ID) })
	}).ClosesOnLock = true
}

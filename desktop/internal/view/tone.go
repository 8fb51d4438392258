package view

import (
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/shared/day"
)

// A Tone is the colour that goes with a word. It never stands in for the word.
type Tone = document.Tone

// The tones.
const (
	Neutral = document.Neutral
	Good    = document.Good
	Warn    = document.Warn
	Bad     = document.Bad
)

var tones = func() map[string]Tone {
	tones := map[string]Tone{}
	for tone, words := range map[Tone][]string{
		Good: {
			"active", "closed", "resolved", "complete", "accepted", "signed-off", "pass",
			"low", "verified", "approved", "effective",
		},
		Warn: {"suspended", "open", "in-remediation", "awaiting-evidence",
			"queried", "in-review", "invited", "material", "advisory",
			"elevated", "warning", "complaint", "server-behind", "cannot-test",
			"pending-approval", "partly-effective", "reversed"},
		Bad: {"under-investigation", "challenged", "rejected", "significant", "fail", "high", "critical", "actual-high",
			"declined", "diverged", "withheld", "damaged", "exception", "ineffective"},
	} {
		for _, word := range words {
			tones[word] = tone
		}
	}
	return tones
}()

// ToneOf returns the tone of a status, a band, or any other choice.
func ToneOf[S ~string](choice S) Tone { return tones[string(choice)] }

// Deadline writes a due date, and says if it has passed or is within a week.
func (v *View) Deadline(by day.Date) Cell {
	switch today := v.Today(); {
	case by == "":
		return Cell{}
	case by < today:
		return Cell{by.Long() + " · late", Bad}
	case by <= today.AddDays(7):
		return Cell{by.Long() + " · soon", Warn}
	}
	return Cell{Text: by.Long()}
}

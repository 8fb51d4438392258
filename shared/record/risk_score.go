package record

import (
	"fmt"

	"github.com/google/uuid"
)

// A RiskScore is an AR's risk at one moment, with all that it was made from. It
// never changes: a new score is a new record.
type RiskScore struct {
	Meta
	Score int    `json:"score" maximum:"100"`
	Band  Band   `json:"band" enum:"low,moderate,elevated,high,critical"`
	Cause string `json:"cause" doc:"The action that led to the score, or \"nightly\"."`
	// CauseSeq and CausedBy name that action's entry and its actor.
	CauseSeq *int64      `json:"causeSeq,omitzero" label:"Caused by entry"`
	CausedBy uuid.UUID   `json:"causedBy,omitzero" ref:"profile"`
	Inputs   []RiskInput `json:"inputs"`
}

// A RiskInput is one of the five things that a score weighs.
type RiskInput struct {
	Input       string      `json:"input" enum:"complaints,breaches,file-reviews,time,mi-anomaly"`
	Value       BasisPoints `json:"value" maximum:"10000"`
	Weight      BasisPoints `json:"weight" maximum:"10000"`
	Explanation string      `json:"explanation" maxLength:"500"`
}

// Points returns the input's share of the score.
func (in RiskInput) Points() float64 { return float64(in.Value*in.Weight) / 1e6 }

// Weigh returns the score that the inputs give. Halves round up.
func Weigh(inputs []RiskInput) int {
	var millionths BasisPoints
	for _, in := range inputs {
		millionths += in.Value * in.Weight
	}
	return int((millionths + 5e5) / 1e6)
}

// Band is a fifth of the range of scores.
type Band string

// Bands are the five bands, lowest first.
var Bands = []Band{"low", "moderate", "elevated", "high", "critical"}

// BandOf returns the band that holds a score.
func BandOf(score int) Band { return Bands[min(max(score/20, 0), len(Bands)-1)] }

// Weights say how much each input counts. They sum to 100%.
type Weights struct {
	Complaints  BasisPoints `json:"complaints" maximum:"10000"`
	Breaches    BasisPoints `json:"breaches" maximum:"10000"`
	FileReviews BasisPoints `json:"fileReviews" maximum:"10000"`
	Time        BasisPoints `json:"time" label:"Time since sign-off" maximum:"10000"`
	MIAnomaly   BasisPoints `json:"miAnomaly" label:"MI anomaly" maximum:"10000"`
}

// defaultWeights are those of a new firm.
var defaultWeights = Weights{Complaints: 2000, Breaches: 3000, FileReviews: 2500, Time: 1000, MIAnomaly: 1500}

// List returns the weights in the order of a score's inputs.
func (w Weights) List() [5]BasisPoints {
	return [5]BasisPoints{w.Complaints, w.Breaches, w.FileReviews, w.Time, w.MIAnomaly}
}

// Sum returns the total of the weights.
func (w Weights) Sum() (sum BasisPoints) {
	for _, weight := range w.List() {
		sum += weight
	}
	return sum
}

// RiskScores are the snapshots of each AR's risk.
var RiskScores = declare[RiskScore](Kind{
	Name: "risk-score", Route: "risk-scores", Label: "Risk score", Plural: "Risk scores", OfAR: true,
	Readers: everyone,
	Columns: names("arId score band createdAt"),
	Final:   func(Record) bool { return true },
	Actions: []Action{
		{Verb: Create, Label: "Score", Done: "Scored", By: system, Makes: true, Indirect: true,
			Sets: names("arId score band cause causeSeq causedBy inputs")},
	},
})

// Title implements [Record].
func (s *RiskScore) Title() string { return fmt.Sprintf("Risk %d, %s", s.Score, s.Band) }

package view

import (
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

// Caution says what someone who deals with a record among many should not miss, or returns "". It reads records.
func (v *View) Caution(r record.Record) string {
	switch r := r.(type) {
	case *record.MIReturn:
		if r.Status == record.Queried {
			return "Queried: " + r.Query
		}
		if outlier, known := risk.Anomaly(ReturnsUpTo(r, All[*record.MIReturn](v, r.ARID))); known && IsUnusual(outlier) {
			return "Unusual. " + outlier.Sentence()
		}
	case *record.Review:
		score, critical := record.ScoreOf(r.Findings), record.FailsCritically(r.Findings)
		if critical || score != nil && *score < record.PassMark {
			return "It fails: " + ScoreCell(score, critical).Text + "."
		}
	case *record.AnnualReview:
		sections := r.Sections()
		if written := slices.DeleteFunc(r.Sections(), record.Value.IsBlank); len(written) < len(sections) {
			return fmt.Sprintf("Blank sections: %d of %d.", len(sections)-len(written), len(sections))
		}
	}
	return ""
}

// ReturnsUpTo returns those of an AR's returns that stand for earlier quarters than m, and then m.
func ReturnsUpTo(m *record.MIReturn, all []*record.MIReturn) []*record.MIReturn {
	returns := slices.DeleteFunc(record.Standing(all), func(other *record.MIReturn) bool {
		return other.Period().First() >= m.Period().First()
	})
	// The chart and its test take only submitted returns, so a draft, or one since corrected, must pass for one.
	own := *m
	own.Status, own.Supersedes = record.Submitted, m.ARID
	return append(returns, &own)
}

// IsUnusual reports whether a figure is at least two standard deviations from the AR's own mean.
func IsUnusual(outlier risk.Outlier) bool { return max(outlier.Z, -outlier.Z) >= 2 }

// Gist is a record in one line: the columns of its list that its title does not give.
func (v *View) Gist(r record.Record) string {
	var parts []string
	title := v.FullTitle(r)
	for _, column := range v.Columns(record.KindOf(r)) {
		if text := column.Cell(r).Text; !strings.Contains(title, text) {
			parts = append(parts, column.Heading+": "+text)
		}
	}
	if review, ok := r.(*record.Review); ok && review.Score == nil && record.ScoreOf(review.Findings) != nil {
		parts = append(parts, fmt.Sprint("Score so far: ", *record.ScoreOf(review.Findings)))
	}
	return strings.Join(parts, " · ")
}

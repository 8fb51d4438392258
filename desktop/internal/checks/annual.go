package checks

import (
	"crypto/sha256"
	"math/bits"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// signedOff returns one AR's signed reviews, or everyone's for the zero UUID, in the order of signing.
func (p *picture) signedOff(ar uuid.UUID) []*record.AnnualReview {
	reviews := slices.DeleteFunc(all[*record.AnnualReview](p.archive, ar), func(r *record.AnnualReview) bool { return r.Status != record.SignedOff })
	slices.SortStableFunc(reviews, func(a, b *record.AnnualReview) int { return a.SignedOffAt.Time().Compare(b.SignedOffAt.Time()) })
	return reviews
}

func annualReviewGap(p *picture, t Thresholds) (results []Result) {
	for _, ar := range p.ars() {
		tenure, dated := p.tenure(ar)
		switch owed := tenure.since(record.RegimeStart); {
		case ar.Type == record.Introducer || !ar.EverAppointed():
		case !dated:
			results = append(results, p.undatedTenure(ar))
		case owed.from <= owed.to:
			results = append(results, p.signOffGaps(ar, owed, t[annualMonths])...)
		}
	}
	return results
}

func (p *picture) signOffGaps(ar *record.AR, owed period, months int) (results []Result) {
	var marks []mark
	for _, r := range p.signedOff(ar.ID) {
		marks = append(marks, mark{r.SignedOffAt.Date(), p.traceOf(r).heldAt})
	}
	s, name, kept, limit := p.about(ar), p.name(ar), p.keptFrom(ar), evidence.Count(months, "month", "months")
	for _, g := range gaps(owed, marks) {
		if seen := g.since(kept); seen.over(months) {
			results = append(results, s.citing(g.seqs...).is(Exception, "%s went %s with no annual review signed off. One was due by %s.",
				name, seen, seen.from.AddMonths(months).Long()))
		} else if g.over(months) {
			results = append(results, p.about(ar, "appointedOn").citing(g.seqs...).is(CannotTest,
				"%s has no sign-off here %s, but its records here begin on %s. Ask for the reviews before that.", name, g.period, kept.Long()))
		}
	}
	if results == nil {
		return []Result{s.citing(seqsOf(marks)...).is(Pass, "%s never went over %s without a sign-off %s.", name, limit, owed)}
	}
	if seen := owed.since(kept); !anyException(results) && seen.from <= seen.to {
		results = append(results, s.citing(seqsOf(marks)...).is(Pass, "%s never went over %s without a sign-off %s.", name, limit, seen))
	}
	return results
}

func annualReviewContent(p *picture, t Thresholds) (results []Result) {
	firstUse := map[string]*record.AnnualReview{}
	for _, r := range p.signedOff(uuid.Nil) {
		s, name, signed := p.about(r), p.name(r), long(r.SignedOffAt.Date())
		var found []Result
		if empty := emptySections(r); empty != nil {
			found = append(found, s.is(Exception, "%s was signed off on %s with nothing under %s.", name, signed, strings.Join(empty, ", ")))
		}
		var original *record.AnnualReview
		for _, text := range excerpts(r, t[copiedSections]) {
			if earlier := firstUse[text]; earlier == nil {
				firstUse[text] = r
			} else if earlier != r {
				original = earlier
			}
		}
		if original != nil {
			found = append(found, resting(p, s, original).is(Exception, "%s, signed off on %s, repeats the %d review of %s in at least %s.",
				name, signed, original.CycleYear, p.arName(original.ARID), evidence.Count(t[copiedSections], "section", "sections")))
		}
		if found == nil {
			found = append(found, s.is(Pass, "%s, signed off on %s, has every section filled in, and repeats no earlier review.", name, signed))
		}
		results = append(results, found...)
	}
	return results
}

func emptySections(r *record.AnnualReview) (labels []string) {
	for _, section := range r.Sections() {
		if section.IsBlank() {
			labels = append(labels, "“"+section.Label+"”")
		}
	}
	return labels
}

// excerpts returns a digest of each choice of n sections that are filled in, whatever
// their case and spacing. Two reviews share one if they agree in n sections, which a
// map then finds without comparing every pair.
func excerpts(r *record.AnnualReview, n int) (digests []string) {
	var texts []string
	for _, section := range r.Sections() {
		if !section.IsBlank() {
			texts = append(texts, section.Name+":"+cell.Fold(section.Input()))
		}
	}
	for choice := range uint(1) << len(texts) {
		if bits.OnesCount(choice) != n {
			continue
		}
		digest := sha256.New()
		for i, text := range texts {
			if choice>>i&1 == 1 {
				digest.Write([]byte(text + "\n"))
			}
		}
		digests = append(digests, string(digest.Sum(nil)))
	}
	return digests
}

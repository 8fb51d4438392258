package history

import (
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// riskStories are the firm's risk register. Each is linked to recent breaches of its category.
var riskStories = []struct {
	title              string
	likelihood, impact int
	category           record.Category
	control, result    string
}{
	{"Unsuitable advice goes unnoticed", 3, 5, "advice-suitability", "Sample every AR's files each year", "effective"},
	{"Fraudulent applications are passed to lenders", 3, 4, "financial-crime", "Verify income documents at source",
		"partly-effective"},
	{"Customer data is sent to the wrong person", 4, 3, record.DataProtection, "Send documents only by secure link",
		"ineffective"},
	{"Advisers work beyond their competence", 2, 4, "training-competence",
		"Check qualifications before granting a permission", "effective"},
	{"Fees are not disclosed", 3, 2, "disclosure", "Issue one disclosure template to every AR", "effective"},
	{"Complaints are answered late", 3, 2, "complaints-handling", "Review open complaints every week", "effective"},
	{"Promotions go out unapproved", 4, 2, "conduct", "Search ARs' websites every quarter", "partly-effective"},
	{"An AR fails owing redress", 1, 5, "", "Read each AR's accounts at its annual review", "effective"},
	{"The network outgrows the compliance team", 2, 3, "", "", ""},
}

func (p *plan) registerRisks() {
	for i, story := range riskStories {
		owner := p.officers[i%len(p.officers)]
		risk := &record.Risk{Heading: story.title, Likelihood: story.likelihood, Impact: story.impact}
		s := p.on(p.date(1, time.February, 5), nil)
		s.create(owner, risk)
		if story.control != "" {
			s.keepControl(owner, risk, story.control, story.result)
		}
		p.on(p.ago(30), nil).linkBreaches(owner, risk, story.category)
	}
	past := &record.Risk{Heading: "Records are lost in the move from spreadsheets", Likelihood: 2, Impact: 4}
	s := p.on(p.start, nil).after(1)
	s.create(p.admin, past)
	comparison := &record.Control{Heading: "Compare each import with its spreadsheet"}
	s.create(p.admin, comparison)
	s.after(60).explain(p.admin, "close", past, "The import was checked against the spreadsheets.")
	s.explain(p.admin, "retire", comparison, "The spreadsheets are no longer kept.")
}

func (s *script) keepControl(owner *person, risk *record.Risk, title, result string) {
	control := &record.Control{Heading: title}
	s.add(func(*stage) error {
		control.RiskIDs = []uuid.UUID{risk.ID}
		return nil
	})
	s.create(owner, control)
	for year := 1; year <= 4; year++ {
		s.until(s.date(year, time.October, 22-5*year))
		s.set(owner, "test", control, &record.Control{LastTestedOn: s.day, Result: result,
			TestNotes: "Ten cases were traced from start to finish."})
	}
}

func (s *script) linkBreaches(owner *person, risk *record.Risk, category record.Category) {
	changes := &record.Risk{Treatment: "Reviewed by the risk committee, which left the rating as it was."}
	s.add(func(st *stage) error {
		breaches, err := record.List[*record.Breach](st.tx, uuid.Nil)
		for _, b := range breaches {
			if b.Category == category {
				changes.BreachIDs = append(changes.BreachIDs, b.ID)
			}
		}
		changes.BreachIDs = changes.BreachIDs[max(0, len(changes.BreachIDs)-3):]
		return err
	})
	s.set(owner, record.Update, risk, changes)
}

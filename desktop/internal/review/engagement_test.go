package review_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/record"
)

func TestADispositionSurvivesASyncAndReopensWhenTheFirmAmendsTheRecord(t *testing.T) {
	f := newFirm(t)
	admin, auditor := f.laptop(f.Admin), f.laptop(f.Auditor)
	breach := admin.do(review.Act(record.Breaches.Action(record.Create), nil, fmt.Appendf(nil,
		`{"arId":"%s","title":"Slip","category":"conduct","severity":"material","customerImpact":"none","awareAt":%q}`,
		admin.do(newAR("First Ltd")).Base().ID, f.server.Now().Format(time.RFC3339))))
	breach = admin.do(act(breach, record.Update, `{"severity":"moderate"}`))
	syncAndFind := func() (*review.Checked, papers.Matter) {
		auditor.sync()
		checked, err := auditor.Check(t.Context(), auditor.latest(), nil, nil)
		must(t, err)
		work, err := checked.Work()
		must(t, err)
		i := slices.IndexFunc(work.Matters, func(m papers.Matter) bool { return m.Check == "breach-downgraded" })
		if i < 0 {
			t.Fatalf("the breach is not among %+v", work.Matters)
		}
		return checked, work.Matters[i]
	}
	checked, matter := syncAndFind()
	must(t, checked.Dispose(papers.Ruling{Decision: papers.Explained, Reason: "It was first graded in error."}, "", matter))

	admin.do(newAR("Second Ltd"))
	_, matter = syncAndFind()
	equal(t, "after other work", matter.Status(), "Explained")

	admin.do(act(breach, record.Update, `{"severity":"minor"}`))
	_, matter = syncAndFind()
	equal(t, "after an amendment", matter.Status(), "Reopened")
}

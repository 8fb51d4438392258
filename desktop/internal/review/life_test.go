package review_test

import (
	"fmt"
	"testing"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

func TestTheLaterStepsOfAnARsLifeBypassNothingInEitherRelease(t *testing.T) {
	f := newFirm(t)
	admin, officer := f.laptop(f.Admin), f.laptop(f.Officer)
	ar := admin.do(act(admin.do(newAR("Example Mortgages Ltd")), "activate", ""))
	id := ar.Base().ID

	person := admin.do(create(record.People,
		`{"arId":%q,"name":"Example Director","function":"CF1","startedOn":"2020-01-06","ceasedOn":"2021-01-06"}`, id))
	admin.do(act(admin.do(act(person, record.Update, `{"name":"Renamed Director"}`)), "erase-name", ""))
	people := api.Import{Source: "people.csv", Records: []jsontext.Value{
		fmt.Appendf(nil, `{"arId":%q,"name":"Specimen Adviser","function":"CF30","startedOn":"2022-01-04"}`, id)}}
	for _, want := range []int{1, 0} {
		receipt, err := admin.try(review.Import(record.People, people))
		must(t, err)
		equal(t, "people imported", receipt.Imported.Added, want)
	}
	var names []string
	for _, p := range view.All[*record.Person](admin.latest(), id) {
		names = append(names, p.Title())
	}
	equal(t, "the people", fmt.Sprint(names), "[Erased person Specimen Adviser]")

	b := admin.do(create(record.Breaches, `{"aboutAr":%q,"title":"Suspected","category":"financial-crime","severity":"material",
		"customerImpact":"none","awareAt":%q}`, id, record.At(f.server.Now())))
	b = admin.do(act(admin.do(act(b, "remediate", "")), "resolve", ""))
	admin.do(act(admin.do(act(b, "decide-no-notice-late", `{"noNoticeReason":"It was not so."}`)), "disclose", ""))
	admin.do(act(view.All[*record.Breach](admin.latest(), id)[1], "close", ""))

	rubric := view.All[*record.Rubric](admin.latest(), uuid.Nil)[0]
	officer.do(act(officer.do(create(record.Reviews, `{"arId":%q,"caseRef":"C-1","rubricId":%q}`, id, rubric.ID)),
		"cancel", `{"reason":"The wrong file."}`))
	ar = admin.do(act(ar, "terminate", ""))
	admin.do(act(ar, "record-exit-letter", `{"terminationToldOn":"2024-01-02"}`))
	admin.bypassesNothing()
}

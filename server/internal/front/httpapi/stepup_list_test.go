package httpapi_test

import (
	"net/http"
	"slices"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func listed(r record.Record) api.ListedRecord {
	return api.ListedRecord{ID: r.Base().ID, Version: r.Base().UpdatedAt}
}

func TestAListsStepUpIsForExactlyThoseRecordsAndVersions(t *testing.T) {
	w := newWorld(t)
	admin, first, second, unlisted := w.admin(), w.breach(), w.breach(), w.breach()
	list := &api.StepUpList{Action: "breach.notify-fca", Records: []api.ListedRecord{listed(first), listed(second)}}
	reply := tryStepUp(admin, api.StepUp{Password: w.Admin.Password, Code: w.Admin.Code(), List: list})
	issued := harness.Decode[api.Token](reply.Want(http.StatusOK))
	notify := func(b *record.Breach, token string) *harness.Reply {
		return admin.Post(harness.Path(b)+"/notify-fca", nil, "If-Match", b.ETag(), api.HeaderStepUp, token)
	}
	tokens := issued.List.Tokens
	for _, token := range append(tokens, issued.Token) {
		notify(unlisted, token).Refused(http.StatusForbidden, refusal.StepUpRequired)
	}
	notify(first, tokens[1]).Refused(http.StatusForbidden, refusal.StepUpRequired)
	notify(first, tokens[0]).Want(http.StatusOK)

	// The reply's own token is an ordinary one.
	edited := w.decode("breach", admin.Patch(second, `{"description":"More."}`, api.HeaderStepUp, issued.Token).Want(http.StatusOK))
	notify(second, tokens[1]).Refused(http.StatusPreconditionFailed, refusal.Stale)
	notify(edited.(*record.Breach), tokens[1]).Refused(http.StatusForbidden, refusal.StepUpRequired)

	cited := w.Log()[w.only("breach.notify-fca").StepUpSeq]
	body, err := evidence.ParseBody(cited.Body)
	check(t, err)
	equal(t, "the step-up's record", record.DecodeFacts(body.Data).SubjectID, first.ID)
	equal(t, "its listing", record.DecodeListing(body.Data), record.Listing{Version: first.UpdatedAt, ListPlace: 1, ListLength: 2})
}

func TestAnIllFormedListCostsNoCode(t *testing.T) {
	w := newWorld(t)
	const action = "breach.notify-fca"
	admin, one := w.admin(), listed(w.breach())
	good := &api.StepUpList{Action: action, Records: []api.ListedRecord{one}}
	code := w.Admin.Code()
	for _, request := range []api.StepUp{
		{Action: action, SubjectID: one.ID, List: good},
		{List: &api.StepUpList{Action: "breach.update", Records: good.Records}},
		{List: &api.StepUpList{Action: action}},
		{List: &api.StepUpList{Action: action, Records: []api.ListedRecord{one, one}}},
		{List: &api.StepUpList{Action: action, Records: []api.ListedRecord{one, {ID: uuid.Max}}}},
		{List: &api.StepUpList{Action: action, Records: slices.Repeat(good.Records, api.MaxList+1)}},
	} {
		request.Password, request.Code = w.Admin.Password, code
		tryStepUp(admin, request).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	}
	tryStepUp(admin, api.StepUp{Password: w.Admin.Password, Code: code, List: good}).Want(http.StatusOK)
}

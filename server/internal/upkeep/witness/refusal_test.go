package witness_test

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/upkeep/integrity"
	"example.com/counterfoil/server/internal/upkeep/witness"
)

// answers puts in the witness's place one that gives only a status, until restore is called.
func (f *firm) answers(status int) (restore func()) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) }))
	f.t.Cleanup(server.Close)
	named := f.Witnesses().Witnesses
	check(f.t, named[0].UnmarshalText([]byte(server.URL+"="+f.peer.Key.String())))
	return func() { named[0] = f.peer.Witness }
}

func (f *firm) integrity() integrity.Report {
	report, err := f.Integrity().Check(f.t.Context(), f.ID)
	check(f.t, err)
	return report
}

func TestAnEmptyConflictIsAnIncidentUntilTheWitnessCosigns(t *testing.T) {
	f := newFirm(t)
	f.answers(http.StatusServiceUnavailable)
	f.cosign()
	if report := f.integrity(); !report.OK || len(report.Warnings) != 1 {
		t.Errorf("a witness that is down gives %+v", report)
	}

	f.answers(http.StatusConflict)
	if err := f.cosign().Err; !errors.Is(err, witness.ErrForked) {
		t.Errorf("an empty 409 gives %v", err)
	}
	restore := f.answers(http.StatusServiceUnavailable)
	f.cosign()
	check(t, f.Integrity().RunIfSuspect(t.Context(), f.ID))
	if told, err := f.Store.Incident(t.Context(), f.ID); !strings.Contains(told, "A witness has cosigned a history") {
		t.Errorf("the firm's users are told %q: %v", told, err)
	}
	if report := f.integrity(); report.OK || report.Findings[0].Area != integrity.InWitness {
		t.Errorf("after a fork, the check gives %+v", report)
	}

	restore()
	f.mustCosign()
	if report := f.integrity(); !report.OK || report.Warnings != nil {
		t.Errorf("once it has cosigned, the check gives %+v", report)
	}
}

func TestABare500AfterAChangeOfKeyNamesTheStepToTake(t *testing.T) {
	f := newFirm(t)
	f.answers(http.StatusInternalServerError)
	const step = "put the old key back"
	if err := f.cosign().Err; err == nil || strings.Contains(err.Error(), step) {
		t.Errorf("with no change of key: %v", err)
	}
	f.RotateKey()
	if err := f.cosign().Err; err == nil || !strings.Contains(err.Error(), step) {
		t.Errorf("after one: %v", err)
	}
}

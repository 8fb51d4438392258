package httpapi_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
)

type parameter struct {
	Name string `json:"name"`
}

type document struct {
	Paths map[string]map[string]struct {
		ID         string      `json:"operationId"`
		Summary    string      `json:"summary"`
		Parameters []parameter `json:"parameters"`
	} `json:"paths"`
	Components struct {
		Schemas map[string]jsontext.Value `json:"schemas"`
	} `json:"components"`
}

func TestTheOpenAPIDocumentCoversEveryRoute(t *testing.T) {
	w := newWorld(t)
	reply := w.Stranger().Get("/api/openapi.json").Want(http.StatusOK)
	doc, ids := harness.Decode[document](reply), map[string]bool{}
	for _, route := range w.routes() {
		method, path, _ := strings.Cut(route, " ")
		operation := doc.Paths[path][strings.ToLower(method)]
		if path != "/api/openapi.json" && (operation.Summary == "" || ids[operation.ID]) {
			t.Errorf("%s is not described, or shares its id", route)
		}
		ids[operation.ID] = true
		equal(t, route+" asks for a step-up", slices.Contains(operation.Parameters, parameter{api.HeaderStepUp}),
			method != http.MethodGet && !slices.Contains(needNoStepUp, route))
	}
	for _, reference := range regexp.MustCompile(`#/components/schemas/(\w+)`).FindAllSubmatch(reply.Content, -1) {
		if doc.Components.Schemas[string(reference[1])] == nil {
			t.Errorf("%s is not defined", reference[0])
		}
	}
	if empty := regexp.MustCompile(`"\w+":null`).Find(reply.Content); empty != nil {
		t.Errorf("a member has no schema: %s", empty)
	}
}

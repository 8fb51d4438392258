package httpapi

import (
	"cmp"
	stdjson "encoding/json"
	"net/http"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// pageOfRecords, as a body's media type, means an [api.Page] of its Go type.
const pageOfRecords = "page"

// schemaName keeps the two types called Firm apart.
func schemaName(t reflect.Type, hint string) string {
	if t == reflect.TypeFor[api.Firm]() {
		return "Tenant"
	}
	return huma.DefaultSchemaNamer(t, hint)
}

func newDocument() *huma.OpenAPI {
	schemas := huma.NewMapRegistry("#/components/schemas/", schemaName)
	schemas.RegisterTypeAlias(reflect.TypeFor[jsontext.Value](), reflect.TypeFor[stdjson.RawMessage]())
	return &huma.OpenAPI{
		OpenAPI: "3.1.0",
		Info: &huma.Info{
			Title: "Counterfoil", Version: "1",
			Description: "Supervision records of appointed representatives, and the evidence of them.",
		},
		Components: &huma.Components{Schemas: schemas, SecuritySchemes: map[string]*huma.SecurityScheme{
			"session": {Type: "apiKey", In: "cookie", Name: api.SessionCookie},
			"credential": {
				Type: "http", Scheme: "bearer", Description: "A read-only API credential, from the server's operator.",
			},
		}},
	}
}

func (s *server) serveDocument() http.HandlerFunc {
	text := sync.OnceValues(s.doc.MarshalJSON)
	return func(w http.ResponseWriter, r *http.Request) {
		c := &call{w: w, r: r}
		if document, err := text(); err != nil {
			c.fail(err)
		} else {
			_ = reply(c, jsontext.Value(document)) // There is nobody left to tell.
		}
	}
}

var (
	pathParameter = regexp.MustCompile(`\{(\w+)\}`)
	notWord       = regexp.MustCompile(`\W+`)
)

func (s *server) document(e endpoint) {
	op := &huma.Operation{
		Method: e.method, Path: "/api" + e.path, Tags: []string{e.tag}, Summary: e.summary,
		OperationID: strings.Trim(notWord.ReplaceAllString(strings.ToLower(e.method)+e.path, "-"), "-"),
		Responses: map[string]*huma.Response{
			strconv.Itoa(cmp.Or(e.status, http.StatusOK)): {Description: "Done.", Content: s.content(e.out)},
			"default": {Description: "Refused.", Content: s.content(jsonOf[api.ErrorBody]())},
		},
	}
	if content := s.content(e.in); content != nil {
		op.RequestBody = &huma.RequestBody{Content: content}
	}
	if a := e.in.action; a != nil && a.Terminal {
		op.Description = "Terminal: step up for the action " + a.Name() + " and this record."
	}
	parameter := func(in, name string, required bool) {
		op.Parameters = append(op.Parameters, &huma.Param{
			In: in, Name: name, Required: required, Schema: &huma.Schema{Type: huma.TypeString},
		})
	}
	for _, match := range pathParameter.FindAllStringSubmatch(e.path, -1) {
		parameter("path", match[1], true)
	}
	for _, name := range e.query {
		parameter("query", name, name == "name")
	}
	for _, name := range e.headers {
		parameter("header", name, name != api.HeaderIdempotency)
	}
	if e.access != anyone {
		op.Security = []map[string][]string{{"session": {}}}
		if e.method != http.MethodGet {
			parameter("header", api.HeaderCSRF, true)
		}
	}
	if e.programs {
		op.Security = append(op.Security, map[string][]string{"credential": {}})
	}
	if e.needsStepUp() {
		parameter("header", api.HeaderStepUp, true)
	}
	s.doc.AddOperation(op)
}

func (s *server) content(b body) map[string]*huma.MediaType {
	schemas := s.doc.Components.Schemas
	var schema *huma.Schema
	switch {
	case b.action != nil:
		schema = s.actionSchema(b.action)
	case b.mediaType == pageOfRecords:
		schema = huma.SchemaFromType(schemas, reflect.TypeFor[api.Page[refusal.Problem]]())
		schema.Properties["items"].Items = schemas.Schema(b.goType, true, "")
	case b.goType != nil:
		schema = schemas.Schema(b.goType, true, "")
	case b.mediaType != "":
		return map[string]*huma.MediaType{b.mediaType: {}}
	default:
		return nil
	}
	return map[string]*huma.MediaType{"application/json": {Schema: schema}}
}

// actionSchema describes the members that any of a verb's rows accepts.
func (s *server) actionSchema(first *record.Action) *huma.Schema {
	schemas, kind := s.doc.Components.Schemas, first.Kind()
	own := schemas.Schema(reflect.TypeOf(kind.New()).Elem(), false, "")
	facts := schemas.Schema(reflect.TypeFor[record.Facts](), false, "")
	if status := own.Properties["status"]; status.Enum == nil {
		for _, name := range kind.Statuses {
			status.Enum = append(status.Enum, string(name))
		}
	}
	schema := &huma.Schema{Type: huma.TypeObject, Properties: map[string]*huma.Schema{}, Required: slices.Clone(first.Needs)}
	if first.Verb == record.Update && kind.Statuses != nil {
		schema.Description = "Setting status makes the transition to it, and takes that transition's members."
		schema.Properties["status"] = own.Properties["status"]
	}
	for _, a := range kind.Actions {
		if a.Verb != first.Verb {
			continue
		}
		for _, name := range a.Sets {
			schema.Properties[name] = own.Properties[name]
			if a.Makes && kind.Field(name) != nil && kind.Field(name).Required {
				schema.Required = append(schema.Required, name)
			}
		}
		for _, name := range a.Takes {
			schema.Properties[name] = facts.Properties[name]
		}
	}
	return schema
}

package frozen

import (
	"strings"
	"testing"
)

const exampleAPI = `{"paths":{"/ars":{
	"get":{"parameters":[{"name":"limit","in":"query","schema":{"type":"integer","format":"int32"}}],
		"responses":{"200":{"headers":{"ETag":{}},"content":{"application/json":{"schema":{"type":"array","items":{"$ref":"#/components/schemas/AR"}}}}}}},
	"post":{"requestBody":{"content":{"text/json":{"schema":{"$ref":"#/components/schemas/Draft"}}}},"responses":{"201":{}}}}},
"components":{"schemas":{
	"Draft":{"type":"object","required":["name"],"properties":{"name":{"type":"string"},"frn":{},"type":{"enum":["AR","IAR"]}}},
	"AR":{"type":"object","required":["id"],"properties":{"id":{},"parent":{"$ref":"#/components/schemas/AR"},"status":{"enum":["active","ended"]},
		"scores":{"additionalProperties":{"type":"number"}},"owner":{"oneOf":[{"type":"null"},{"type":"boolean"}]}}}}}}`

func TestAnAPIMayGrowButNotBreak(t *testing.T) {
	for _, c := range []struct{ change, from, to, want string }{
		{"a new route", `"paths":{`, `"paths":{"/risks":{"get":{}},`, ""},
		{"a new optional parameter", `"parameters":[`, `"parameters":[{"name":"q","in":"query"},`, ""},
		{"a new optional member", `"frn":{}`, `"frn":{},"notes":{}`, ""},
		{"a new value", `"IAR"`, `"IAR","agent"`, ""},
		{"more promised of a reply", `["id"]`, `["id","status"]`, ""},
		{"less asked of a request", `["name"]`, `[]`, ""},
		{"a schema renamed", `Draft`, `NewAR`, ""},

		{"a route removed", `"/ars"`, `"/firms"`, "/ars get is gone"},
		{"a method removed", `"post"`, `"put"`, "/ars post is gone"},
		{"a parameter removed", `"limit"`, `"size"`, "query limit is gone"},
		{"a parameter moved", `"query"`, `"header"`, "query limit is gone"},
		{"a response removed", `"201"`, `"202"`, "post 201 is gone"},
		{"a header removed", `"ETag"`, `"Tag"`, "200 ETag is gone"},
		{"a media type removed", `text/json`, `text/csv`, "body text/json is gone"},
		{"a request's member removed", `"frn":{},`, ``, "frn is gone"},
		{"a reply's member removed", `"status"`, `"state"`, "items status is gone"},
		{"a request's value removed", `,"IAR"`, ``, "type lost the value IAR"},
		{"a reply's value removed", `,"ended"`, ``, "status lost the value ended"},
		{"a choice removed", `,{"type":"boolean"}`, ``, "owner lost choice 1"},
		{"values newly limited", `"frn":{}`, `"frn":{"enum":[1]}`, "frn is newly limited"},
		{"a parameter's type changed", `"integer"`, `"string"`, "limit changed type"},
		{"a format changed", `int32`, `int64`, "limit changed type"},
		{"a member made nullable", `"string"`, `["string","null"]`, "name changed type"},
		{"a map's values changed", `"number"`, `"string"`, "scores members changed type"},
		{"a parameter required", `"in":"query"`, `"in":"query","required":true`, "limit is newly required"},
		{"a new required parameter", `"parameters":[`, `"parameters":[{"name":"q","in":"query","required":true},`, "q is newly required"},
		{"a body required", `"requestBody":{`, `"requestBody":{"required":true,`, "body is newly required"},
		{"a member required", `["name"]`, `["name","frn"]`, "frn is newly required"},
		{"less promised of a reply", `["id"]`, `[]`, "id may now be left out"},
	} {
		changed := strings.ReplaceAll(exampleAPI, c.from, c.to)
		got := strings.Join(breaks(t, []byte(exampleAPI), []byte(changed)), "\n")
		if changed == exampleAPI || (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.change, got, c.want)
		}
	}
}

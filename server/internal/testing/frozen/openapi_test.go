package frozen

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// A document is the part of an OpenAPI document that a client depends on.
type document struct {
	Paths      map[string]map[string]*operation `json:"paths"`
	Components struct {
		Schemas map[string]*schema `json:"schemas"`
	} `json:"components"`
}

type operation struct {
	Parameters []*parameter        `json:"parameters"`
	Request    message             `json:"requestBody"`
	Responses  map[string]*message `json:"responses"`
}

// A parameter also serves for a header and a media type, which have only its schema.
type parameter struct {
	Name     string  `json:"name"`
	In       string  `json:"in"`
	Required bool    `json:"required"`
	Schema   *schema `json:"schema"`
}

type message struct {
	Required bool                  `json:"required"`
	Headers  map[string]*parameter `json:"headers"`
	Content  map[string]*parameter `json:"content"`
}

type schema struct {
	Ref        string             `json:"$ref"`
	Type       any                `json:"type"` // a name, or a list of them
	Format     string             `json:"format"`
	Enum       []any              `json:"enum"`
	Required   []string           `json:"required"`
	Properties map[string]*schema `json:"properties"`
	Items      *schema            `json:"items"`
	Additional jsontext.Value     `json:"additionalProperties"` // a boolean, or a schema
	OneOf      []*schema          `json:"oneOf"`
	AnyOf      []*schema          `json:"anyOf"`
	AllOf      []*schema          `json:"allOf"`
}

type direction bool

const (
	request  direction = true
	response direction = false
)

type comparison struct {
	t         *testing.T
	then, now document
	// seen stops a schema that refers to itself, and reports a shared one once.
	seen   map[visit]bool
	broken []string
}

type visit struct {
	then, now *schema
	direction
}

// breaks lists what a client that was written for one document would miss in a later one.
func breaks(t *testing.T, then, now []byte) []string {
	c := comparison{t: t, seen: map[visit]bool{}}
	check(t, json.Unmarshal(then, &c.then))
	check(t, json.Unmarshal(now, &c.now))
	if len(c.then.Paths) == 0 {
		t.Fatal("the earlier document has no routes")
	}
	for route, methods := range c.then.Paths {
		keep(&c, route, methods, c.now.Paths[route], c.operation)
	}
	slices.Sort(c.broken)
	return c.broken
}

func (c *comparison) report(at, format string, args ...any) {
	c.broken = append(c.broken, at+" "+fmt.Sprintf(format, args...))
}

// keep reports each member that is gone, and compares each that is not.
func keep[T any](c *comparison, at string, then, now map[string]*T, compare func(at string, then, now *T)) {
	for name, member := range then {
		if now[name] == nil {
			c.report(at+" "+name, "is gone")
		} else {
			compare(at+" "+name, member, now[name])
		}
	}
}

func (o *operation) parameters() map[string]*parameter {
	named := map[string]*parameter{}
	for _, p := range o.Parameters {
		named[p.In+" "+p.Name] = p
	}
	return named
}

func (c *comparison) operation(at string, then, now *operation) {
	before := then.parameters()
	c.parameters(at, before, now.parameters(), request)
	for name, p := range now.parameters() {
		if p.Required && (before[name] == nil || !before[name].Required) {
			c.report(at+" "+name, "is newly required")
		}
	}
	if now.Request.Required && !then.Request.Required {
		c.report(at+" body", "is newly required")
	}
	c.parameters(at+" body", then.Request.Content, now.Request.Content, request)
	keep(c, at, then.Responses, now.Responses, func(at string, then, now *message) {
		c.parameters(at, then.Headers, now.Headers, response)
		c.parameters(at, then.Content, now.Content, response)
	})
}

func (c *comparison) parameters(at string, then, now map[string]*parameter, d direction) {
	keep(c, at, then, now, func(at string, then, now *parameter) { c.schema(at, then.Schema, now.Schema, d) })
}

func (doc *document) resolve(s *schema) *schema {
	if s != nil && s.Ref != "" {
		s = doc.Components.Schemas[path.Base(s.Ref)]
	}
	return cmp.Or(s, new(schema))
}

func (c *comparison) schema(at string, then, now *schema, d direction) {
	if then == nil && now == nil {
		return
	}
	then, now = c.then.resolve(then), c.now.resolve(now)
	if c.seen[visit{then, now, d}] {
		return
	}
	c.seen[visit{then, now, d}] = true
	if was, is := fmt.Sprint(then.Type, "/", then.Format), fmt.Sprint(now.Type, "/", now.Format); was != is {
		c.report(at, "changed type from %s to %s", was, is)
		return
	}
	c.values(at, then, now, d)
	c.members(at, then, now, d)
	c.schema(at+" items", then.Items, now.Items, d)
	choices := slices.Concat(now.OneOf, now.AnyOf, now.AllOf)
	for i, choice := range slices.Concat(then.OneOf, then.AnyOf, then.AllOf) {
		if i < len(choices) {
			c.schema(at, choice, choices[i], d)
		} else {
			c.report(at, "lost choice %d", i)
		}
	}
}

func (c *comparison) values(at string, then, now *schema, d direction) {
	if d == request && then.Enum == nil && now.Enum != nil {
		c.report(at, "is newly limited to %v", now.Enum)
	}
	for _, value := range then.Enum {
		if now.Enum != nil && !slices.Contains(now.Enum, value) {
			c.report(at, "lost the value %v", value)
		}
	}
}

func (c *comparison) members(at string, then, now *schema, d direction) {
	keep(c, at, then.Properties, now.Properties, func(at string, was, is *schema) { c.schema(at, was, is, d) })
	c.schema(at+" members", c.additional(then), c.additional(now), d)
	for _, name := range now.Required {
		if d == request && !slices.Contains(then.Required, name) {
			c.report(at+" "+name, "is newly required")
		}
	}
	for _, name := range then.Required {
		if d == response && now.Properties[name] != nil && !slices.Contains(now.Required, name) {
			c.report(at+" "+name, "may now be left out")
		}
	}
}

func (c *comparison) additional(of *schema) (s *schema) {
	if of.Additional.Kind() == '{' {
		check(c.t, json.Unmarshal(of.Additional, &s))
	}
	return s
}

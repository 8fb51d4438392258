package httpapi

import (
	"net/http"
	"reflect"
	"slices"
	"strconv"

	"github.com/go-chi/chi/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// recordRoutes makes a kind's routes from its declaration.
func (s *server) recordRoutes(kind *record.Kind) []endpoint {
	k, base := kindRoutes{kind}, "/"+kind.Route
	one := body{goType: reflect.TypeOf(kind.New()).Elem()}
	routes := []endpoint{
		{method: http.MethodGet, path: base, summary: "List", bucket: web.Lists,
			programs: true, query: []string{"arId", "status", "cursor", "limit"},
			out: body{goType: one.goType, mediaType: pageOfRecords}, handle: k.list},
		{
			method: http.MethodGet, path: base + "/{id}", summary: "Get",
			bucket: web.Details, programs: true, out: one, handle: k.get,
		},
	}
	for i := range kind.Actions {
		a := &kind.Actions[i]
		if kind.Action(a.Verb) != a {
			continue
		}
		e := endpoint{
			method: http.MethodPost, path: base + "/{id}/" + a.Verb, summary: a.Label, bucket: web.Writes,
			headers: []string{"If-Match", api.HeaderIdempotency}, in: body{action: a}, out: one, handle: k.write(a.Verb),
			confirms: a.Verb != record.Import && a.Verb != record.Attach,
		}
		switch {
		case a.Verb == record.Import:
			e.path, e.headers, e.handle = base+"/import", e.headers[1:], k.importFile
			e.in, e.out = jsonOf[api.Import](), jsonOf[api.ImportReply]()
		case a.Verb == record.Attach:
			e.path, e.query, e.in, e.handle = base+"/{id}/attachments", []string{"name"}, body{mediaType: bytesType}, k.attach
			routes = append(routes, endpoint{method: http.MethodGet, path: e.path + "/{sha256}", summary: "Get an attachment",
				bucket: web.Details, out: e.in, handle: k.attachment})
		case a.Indirect:
			continue
		case a.Makes:
			e.path, e.headers, e.status = base, e.headers[1:], http.StatusCreated
		case a.Verb == record.Update:
			e.method, e.path, e.handle = http.MethodPatch, base+"/{id}", k.write("")
		case kind == record.MIReturns && a.To == record.Submitted:
			e.bucket = web.Returns
		}
		routes = append(routes, e)
	}
	for i := range routes {
		routes[i].tag = kind.Plural
	}
	return routes
}

type kindRoutes struct{ kind *record.Kind }

func (k kindRoutes) list(c *call) error {
	filter := store.Filter{AR: c.queryID("arId"), Status: record.Status(c.queryWord("status"))}
	after, limit := c.queryID("cursor"), c.limit()
	if filter.Status != "" && !slices.Contains(k.kind.Statuses, filter.Status) {
		return refusal.Field("status", "status must be one of %v.", k.kind.Statuses)
	}
	// An unknown parameter is refused. If ?severity=material were ignored, the
	// caller would take every breach for a material one.
	for name := range c.r.URL.Query() {
		if name != "arId" && name != "status" && k.kind.Field(name) != nil {
			return refusal.Field(name, "A list is filtered by arId and status alone, not by %s.", name)
		}
	}
	if err := refusal.Problems(c.problems...); err != nil {
		return err
	}
	records, total, err := c.List(c.r.Context(), c.caller, k.kind, filter, after, limit+1)
	if err != nil {
		return err
	}
	return reply(c, page(records, total, limit, func(r record.Record) string { return r.Base().ID.String() }))
}

func (k kindRoutes) get(c *call) error {
	r, err := c.Get(c.r.Context(), c.caller, k.kind, c.id())
	if err != nil {
		return err
	}
	c.w.Header().Set("ETag", r.Base().ETag())
	return reply(c, r)
}

func (k kindRoutes) request(c *call, verb string) write.Request {
	req := write.Request{Authority: c.authority(), Kind: k.kind, Verb: verb, IfMatch: c.r.Header.Get("If-Match")}
	if chi.URLParam(c.r, "id") != "" {
		req.ID = c.id()
	}
	return req
}

func (k kindRoutes) write(verb string) func(*call) error {
	return func(c *call) (err error) {
		req := k.request(c, verb)
		if req.Patch, err = c.body(api.MaxBody); err != nil {
			return err
		}
		result, err := c.Write(c.r.Context(), c.caller, req)
		if err != nil && c.caller.IsPresumed() {
			if c.caller, err = c.Caller(c.r); err != nil {
				return err
			}
			result, err = c.Write(c.r.Context(), c.caller, req)
		}
		return c.written(result, err)
	}
}

func (c *call) written(result write.Result, err error) error {
	if err != nil {
		return err
	}
	header := c.w.Header()
	header.Set(api.HeaderSeq, strconv.FormatInt(result.Seq, 10))
	if result.Record != nil {
		header.Set("ETag", result.Record.Base().ETag())
	}
	if result.Link != "" {
		header.Set(api.HeaderLink, result.Link)
	}
	return reply(c, result.Record)
}

func (k kindRoutes) attach(c *call) error {
	content := web.Upload(c.w, c.r, record.MaxAttachmentSize+1)
	return c.written(c.Attach(c.r.Context(), c.caller, k.request(c, record.Attach), c.r.URL.Query().Get("name"), content))
}

func (k kindRoutes) attachment(c *call) error {
	file, content, err := c.Attachment(c.r.Context(), c.caller, k.kind, c.id(), c.hash())
	if err != nil {
		return err
	}
	defer content.Close()
	return file.Copy(web.Download(c.w, file.Name, bytesType), content)
}

// hash returns the hash in the path. If that is ill formed, it returns one
// that matches no file, so the reply is "not found".
func (c *call) hash() evidence.Hash {
	hash, err := evidence.ParseHash(chi.URLParam(c.r, "sha256"))
	if err != nil {
		return evidence.Hash{}
	}
	return hash
}

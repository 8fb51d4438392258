package portal

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
)

const (
	// A success is kept long enough for a reload, and a refusal only for a double click.
	keepSuccess = 10 * time.Minute
	keepRefusal = 3 * time.Second
	// longestSend bounds the work on a form, which goes on if its browser leaves.
	longestSend = 5 * time.Minute
)

// once answers a posted form by respond, unless this browser has just sent the same one. Then it
// repeats that reply, so a double click or a reload does nothing twice, and spends no second code.
func (v *visit) once(respond func()) error {
	// A second click cancels the first request, which may have spent the code by then.
	var cancel context.CancelFunc
	v.ctx, cancel = context.WithTimeout(context.WithoutCancel(v.ctx), longestSend)
	defer cancel()
	tenant, err := v.tenant()
	if err != nil {
		return err
	}
	out := v.w
	text, err := v.Store.ReplyOnce(v.ctx, tenant, v.whatWasSent(), func() store.Reply {
		made := &heldReply{Headers: http.Header{}}
		v.w = middleware.NewWrapResponseWriter(made, v.r.ProtoMajor)
		respond()
		v.w = out
		content, _ := json.Marshal(made) // It holds only ASCII headers and bytes.
		return store.Reply{Content: content, KeepFor: made.keepFor()}
	})
	var reply heldReply
	if err == nil {
		err = json.Unmarshal(text, &reply)
	}
	if err != nil {
		return err
	}
	for name, values := range reply.Headers {
		if name == "Set-Cookie" {
			values = append(out.Header()[name], values...)
		}
		out.Header()[name] = values
	}
	out.WriteHeader(reply.Status)
	_, _ = out.Write(reply.Body) // There is nobody left to tell.
	return nil
}

// tenant returns the firm that a form is for, or the zero UUID if it names none.
func (v *visit) tenant() (uuid.UUID, error) {
	if v.caller != nil {
		return v.caller.Tenant, nil
	}
	if token := chi.URLParam(v.r, "token"); token != "" {
		return auth.TenantOfLink(token), nil
	}
	return v.Store.TenantBySlug(v.ctx, strings.ToLower(strings.TrimSpace(v.typed.Get("firm"))))
}

// whatWasSent includes the browser's own secret and any password, so nobody else can be given its reply.
func (v *visit) whatWasSent() []byte {
	sent := fmt.Appendf(nil, "%q %q", v.csrfToken(), v.r.URL.RequestURI())
	for _, name := range slices.Sorted(maps.Keys(v.typed)) {
		sent = fmt.Appendf(sent, " %q=%q", name, v.typed[name])
	}
	for _, file := range v.uploads.files {
		sent = fmt.Appendf(sent, " %q %s", file.Name, file.SHA256)
	}
	return sent
}

// A heldReply is an [http.ResponseWriter] that keeps what it is given.
type heldReply struct {
	Status  int
	Headers http.Header
	Body    []byte
}

func (h *heldReply) Header() http.Header    { return h.Headers }
func (h *heldReply) WriteHeader(status int) { h.Status = status }

func (h *heldReply) Write(p []byte) (int, error) {
	h.Body = append(h.Body, p...)
	return len(p), nil
}

func (h *heldReply) keepFor() time.Duration {
	switch {
	case h.Status < http.StatusBadRequest:
		return keepSuccess
	case h.Status < http.StatusTooManyRequests:
		return keepRefusal
	}
	return 0 // It may be worth trying again.
}

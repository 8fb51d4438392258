package portal

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"time"
	"unicode/utf8"

	"github.com/go-chi/chi/v5/middleware"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// maxForm bounds a form without its file, in bytes.
const maxForm = 2 << 20

// A visit is one request on its way to a page.
type visit struct {
	*portal
	w   middleware.WrapResponseWriter
	r   *http.Request
	ctx context.Context
	now time.Time
	// caller is an AR user, or nil on a public page.
	caller *auth.Caller
	// typed is the form that was posted.
	typed url.Values
	// newSecret is the form cookie, if this reply is the one that sets it.
	newSecret string
	// people are the users' names, once a page has needed one.
	people map[uuid.UUID]string
}

func (v *visit) posted() bool { return v.r.Method == http.MethodPost }

var crossOrigin = http.NewCrossOriginProtection()

func (v *visit) answer(to route) (*page, error) {
	if crossOrigin.Check(v.r) != nil {
		return nil, refusal.New(refusal.CSRF, "Another site's page cannot send this form.")
	}
	var barred error
	if !to.public {
		barred = v.admit(to.bucket)
	}
	// Even a barred user's form is read, to give them back what they typed.
	if err := cmp.Or(barred, v.readForm(to.upload && barred == nil)); err != nil {
		return nil, err
	}
	shown, err := to.build(v)
	switch {
	case err != nil || shown == nil || !v.posted():
		return shown, err
	case shown.Form == nil:
		return nil, refusal.New(refusal.NoSuchMethod, "This page has no form to send.")
	}
	return v.submit(shown)
}

func (v *visit) admit(bucket web.Bucket) error {
	caller, err := v.Caller(v.r)
	if err != nil {
		return err
	}
	if caller.Role != record.ARUser {
		return refusal.New(refusal.Forbidden, "This portal is for appointed representatives. "+
			"Use the Counterfoil desktop app, with the server %s and the firm %s.", v.PublicURL, caller.Slug)
	}
	v.caller = caller
	return v.Limiter.Session(bucket, caller)
}

func (v *visit) readForm(withFile bool) (err error) {
	if !v.posted() {
		return nil
	}
	if withFile {
		v.r.Body = io.NopCloser(web.Upload(v.w, v.r, record.MaxAttachmentSize+maxForm))
		err = v.r.ParseMultipartForm(maxForm)
	} else {
		v.r.Body = http.MaxBytesReader(v.w, v.r.Body, maxForm)
		err = v.r.ParseForm()
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return refusal.New(refusal.TooLarge, "A form can hold at most 2 MB of text, and an attachment can be at most 50 MB.")
	} else if err != nil {
		return refusal.New(refusal.BadRequest, "The form did not arrive whole. Go back, and send it again.")
	}
	for name := range v.r.PostForm {
		if !utf8.ValidString(name + v.r.PostForm.Get(name)) {
			return refusal.New(refusal.BadRequest, "The form was not sent as UTF-8.")
		}
	}
	v.typed = v.r.PostForm
	return nil
}

func (v *visit) discardUpload() {
	if v.r.MultipartForm != nil {
		_ = v.r.MultipartForm.RemoveAll() // At worst, a temporary file stays.
	}
}

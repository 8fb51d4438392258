package portal

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"net/http"
	"net/url"
	"strings"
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
	// public means that the page needs no session.
	public bool
	// caller is an AR user, or nil on a public page.
	caller *auth.Caller
	// typed is the form that was posted, and uploads its files.
	typed   url.Values
	uploads uploads
	// notice is said on the next page, after whatever the form itself says.
	notice string
	// newSecret is the form cookie, if this reply is the one that sets it.
	newSecret string
	// people are the users' names, once a page has needed one.
	people map[uuid.UUID]string
}

func (v *visit) posted() bool { return v.r.Method == http.MethodPost }

var crossOrigin = http.NewCrossOriginProtection()

// receive finds who is asking, and reads their form.
func (v *visit) receive(to route) error {
	if crossOrigin.Check(v.r) != nil {
		return refusal.New(refusal.CSRF, "Another site's page cannot send this form.")
	}
	hasFiles := v.posted() && strings.HasPrefix(v.r.Header.Get("Content-Type"), "multipart/form-data")
	if hasFiles {
		to.bucket = web.Writes
	}
	var barred error
	if !to.public {
		barred = v.admit(to.bucket)
	}
	// Even a barred user's form is read, to give them back what they typed. Their files are not kept.
	v.uploads.excess = to.public || barred != nil
	return cmp.Or(barred, v.readForm(hasFiles))
}

func (v *visit) answer(to route) (*page, error) {
	shown, err := to.build(v)
	if err == nil && shown != nil && shown.Form != nil {
		err = v.offerConfirming(shown.Form)
	}
	switch {
	case err != nil || shown == nil || !v.posted() || shown.status != 0:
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

var errFormTooLarge = refusal.New(refusal.TooLarge, "A form can hold at most 2 MB of text.")

func (v *visit) readForm(hasFiles bool) (err error) {
	switch {
	case hasFiles:
		err = v.readParts()
	case v.posted():
		v.r.Body = http.MaxBytesReader(v.w, v.r.Body, maxForm)
		err = v.r.ParseForm()
		v.typed = v.r.PostForm
	}
	_, tooLarge := errors.AsType[*http.MaxBytesError](err)
	_, diskFault := errors.AsType[*fs.PathError](err)
	switch {
	case tooLarge || errors.Is(err, errFormTooLarge):
		return errFormTooLarge
	case diskFault:
		return err
	case err != nil:
		return refusal.New(refusal.BadRequest, "The form did not arrive whole. Go back, and send it again.")
	}
	for name, values := range v.typed {
		if !utf8.ValidString(name + values[0]) {
			clear(v.typed)
			return refusal.New(refusal.BadRequest, "The form was not sent as UTF-8.")
		}
	}
	return nil
}

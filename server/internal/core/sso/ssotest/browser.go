package ssotest

import (
	"html"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A Browser keeps cookies, follows redirects and sends forms, and runs no script.
// It may be used off the test's goroutine.
type Browser struct {
	// At and Page are where it has got to.
	At   *url.URL
	Page string
	// Edit, if set, may change each address before the browser goes there.
	Edit func(*url.URL)

	t    testing.TB
	http *http.Client
}

// NewBrowser returns one with no cookies.
func NewBrowser(t testing.TB) *Browser {
	jar, _ := cookiejar.New(nil) // It has no options to be wrong.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	transport := &http.Transport{DisableKeepAlives: true}
	return &Browser{At: new(url.URL), t: t, http: &http.Client{Jar: jar, Transport: transport, CheckRedirect: stay}}
}

// Open goes to an address, which may be relative to the present page.
func (b *Browser) Open(address string) *Browser {
	b.t.Helper()
	next, err := b.At.Parse(address)
	if err != nil {
		return b.arrive(nil, err)
	}
	if b.Edit != nil {
		b.Edit(next)
	}
	return b.arrive(b.http.Get(next.String()))
}

var hiddenInput = regexp.MustCompile(`<input type="hidden" name="([^"]+)" value="([^"]*)">`)

// Send posts the page's form, with fields given as names and values in turn.
func (b *Browser) Send(pairs ...string) *Browser {
	b.t.Helper()
	form := url.Values{}
	for _, input := range hiddenInput.FindAllStringSubmatch(b.Page, -1) {
		form.Set(input[1], html.UnescapeString(input[2]))
	}
	for pair := range slices.Chunk(pairs, 2) {
		form.Set(pair[0], pair[1])
	}
	return b.arrive(b.http.PostForm(b.At.String(), form))
}

// SignOn presses the portal's button for single sign-on, and gives the login if the provider asks for one.
func (b *Browser) SignOn(login string) *Browser {
	b.t.Helper()
	if b.Send("_sso", "yes").Has("Example provider") {
		b.Send("login", login)
	}
	return b
}

// Has reports whether the page holds the text.
func (b *Browser) Has(text string) bool { return strings.Contains(html.UnescapeString(b.Page), text) }

// Shows fails the test unless the page holds the text.
func (b *Browser) Shows(text string) *Browser {
	b.t.Helper()
	if !b.Has(text) {
		b.t.Errorf("%s does not show %q:\n%s", b.At, text, b.Page)
	}
	return b
}

func (b *Browser) arrive(reply *http.Response, err error) *Browser {
	b.t.Helper()
	if err != nil {
		b.t.Error(err)
		return b
	}
	defer reply.Body.Close()
	page, err := io.ReadAll(reply.Body)
	if err != nil {
		b.t.Error(err)
	}
	b.At, b.Page = reply.Request.URL, string(page)
	if next := reply.Header.Get("Location") + strings.TrimPrefix(reply.Header.Get("Refresh"), "0; url="); next != "" {
		return b.Open(next)
	}
	return b
}

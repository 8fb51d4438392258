package portal

import (
	"crypto/rand"
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"
)

// The prefix keeps a neighbouring host from planting these cookies.
const (
	formCookie   = "__Host-counterfoil_form"
	firmCookie   = "__Host-counterfoil_firm"
	packCookie   = "__Host-counterfoil_pack"
	noticeCookie = "__Host-counterfoil_notice"
)

func (v *visit) cookie(name string) string {
	if cookie, err := v.r.Cookie(name); err == nil {
		return cookie.Value
	}
	return ""
}

func (v *visit) setCookie(name, value string, maxAge int) {
	http.SetCookie(v.w, &http.Cookie{
		Name: name, Value: value, MaxAge: maxAge, Path: "/", HttpOnly: true,
		Secure: true, SameSite: http.SameSiteLaxMode,
	})
}

// rememberFirm fills in the firm's slug, which few people keep, at each sign-in for a year.
func (v *visit) rememberFirm(slug string) { v.setCookie(firmCookie, slug, 365*24*60*60) }

// csrfToken returns the session's token or, before there is a session, one that is
// tied to a cookie of its own.
func (v *visit) csrfToken() string {
	if v.caller != nil {
		return v.caller.CSRF
	}
	if v.cookie(formCookie) == "" && v.newSecret == "" {
		v.newSecret = rand.Text()
		v.setCookie(formCookie, v.newSecret, 0)
	}
	return base64.RawURLEncoding.EncodeToString(v.Store.Keys.MAC("portal form", []byte(v.cookie(formCookie)+v.newSecret)))
}

// redirect sends the browser to a page, which shows the notice once. The notice
// travels in a cookie, so that no link can make a page claim that a thing was done.
func (v *visit) redirect(path, notice string) {
	notice = strings.TrimSpace(notice + " " + v.notice)
	if notice != "" {
		v.setCookie(noticeCookie, url.QueryEscape(notice), 60)
	}
	http.Redirect(v.w, v.r, path, http.StatusSeeOther)
}

func (v *visit) takeNotice() string {
	notice, _ := url.QueryUnescape(v.cookie(noticeCookie))
	if notice != "" {
		v.setCookie(noticeCookie, "", -1)
	}
	return notice
}

package portal_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// A browser is a real Chromium, which a test drives as a person would: by labels and words.
type browser struct {
	t   *testing.T
	ctx context.Context
}

func newBrowser(t *testing.T, more ...chromedp.ExecAllocatorOption) *browser {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not on the PATH: install it with .ci/setup browser")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stopWaiting := context.WithTimeout(context.Background(), 8*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, append(options, more...)...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); stopBrowser(); stopWaiting() })
	b := &browser{t, ctx}
	b.do(chromedp.EmulateViewport(1280, 800))
	return b
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	check(b.t, chromedp.Do(b.ctx, steps...))
}

func eval[T any](b *browser, format string, args ...any) T {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...)))
	check(b.t, err)
	return result
}

func (b *browser) open(url string) {
	b.t.Helper()
	b.do(chromedp.Navigate(url))
}

func (b *browser) text() string { return eval[string](b, `document.body.innerText`) }

func (b *browser) shows(wants ...string) {
	b.t.Helper()
	for _, want := range wants {
		if text := b.text(); !strings.Contains(text, want) {
			b.t.Fatalf("the page does not show %q:\n%s", want, text)
		}
	}
}

// find returns a script for the first element that matches and begins with the words.
func (b *browser) find(selector, words string) string {
	b.t.Helper()
	script := fmt.Sprintf(`[...document.querySelectorAll(%q)].find(e => e.innerText.startsWith(%q))`, selector, words)
	if !eval[bool](b, `!!%s`, script) {
		b.t.Fatalf("there is no %s that says %q:\n%s", selector, words, b.text())
	}
	return script
}

// fill takes labels and values in turn.
func (b *browser) fill(pairs ...string) {
	b.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		eval[string](b, `%s.control.value = %q`, b.find("label", pairs[i]), pairs[i+1])
	}
}

func (b *browser) value(label string) string {
	b.t.Helper()
	return eval[string](b, `%s.control.value`, b.find("label", label))
}

// focus puts the keyboard on a button or, failing that, a link.
func (b *browser) focus(words string) {
	b.t.Helper()
	selector := "a"
	if eval[bool](b, `[...document.querySelectorAll("button")].some(e => e.innerText == %q)`, words) {
		selector = "button"
	}
	eval[bool](b, `%s.focus(), true`, b.find(selector, words))
}

// press uses the keyboard alone, and waits for the next page.
func (b *browser) press(words string) {
	b.t.Helper()
	b.focus(words)
	_, err := chromedp.RunResponse(b.ctx, chromedp.KeyEvent("\r"))
	check(b.t, err)
}

// untilLoaded takes a step, and waits for a page to load, however many the browser gives up on first.
func (b *browser) untilLoaded(step chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	loads := chromedp.Events(b.ctx, cdppage.LoadEventFired)
	b.do(step)
	for _, err := range loads {
		check(b.t, err)
		break
	}
}

// choose gives the form's file control a file of each name and content, in turn.
func (b *browser) choose(pairs ...string) {
	b.t.Helper()
	var paths []string
	for pair := range slices.Chunk(pairs, 2) {
		paths = append(paths, filepath.Join(b.t.TempDir(), pair[0]))
		check(b.t, os.WriteFile(paths[len(paths)-1], []byte(pair[1]), 0o600))
	}
	b.do(chromedp.SetUploadFiles(chromedp.ID("field-file"), paths))
}

func (b *browser) lacks(unwanted ...string) {
	b.t.Helper()
	for _, words := range unwanted {
		if text := b.text(); strings.Contains(text, words) {
			b.t.Fatalf("the page shows %q:\n%s", words, text)
		}
	}
}

// download presses a button or link, and returns the file that the browser saves.
func (b *browser) download(words string) string {
	b.t.Helper()
	dir := b.t.TempDir()
	_, err := chromedp.CallBrowser(b.ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{
		Behavior: cdpbrowser.SetDownloadBehaviorBehaviorAllowAndName, DownloadPath: dir, EventsEnabled: new(true)})
	check(b.t, err)
	progress := chromedp.BrowserEvents(b.ctx, cdpbrowser.DownloadProgress)
	b.focus(words)
	b.do(chromedp.KeyEvent("\r"))
	for event, err := range progress {
		check(b.t, err)
		if event.State == cdpbrowser.DownloadProgressStateCompleted {
			return filepath.Join(dir, event.GUID)
		}
	}
	return ""
}

// faults lists what is wrong with the page as it is laid out now.
const faults = `[
	document.documentElement.scrollWidth > document.documentElement.clientWidth && "it scrolls sideways",
	[...document.querySelectorAll(".card")].some(e => e.scrollWidth > e.clientWidth) && "a card overflows",
	getComputedStyle(document.body).margin != "0px" && "it has no style",
	document.querySelectorAll("h1").length != 1 && "it does not have one main heading",
	[...document.querySelectorAll("input:not([type=hidden]), select, textarea")].some(e => !e.labels.length) && "a control has no label",
	document.querySelector("script:not([src$='/ways.js']), main img, marquee") && "typed markup became an element",
	/(?<!counterfoil\/)[0-9a-f]{8}-[0-9a-f]{4}-/.test(document.body.innerText) && "it shows a UUID",
].filter(Boolean)`

// inspect checks the page on a phone in the dark, and on a desktop in the light. It
// saves pictures of both if COUNTERFOIL_SCREENSHOTS names a folder.
func (b *browser) inspect(name string) {
	b.t.Helper()
	for _, view := range []struct {
		name, scheme string
		width        int64
	}{{"phone", "dark", 360}, {"desktop", "light", 1280}} {
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: view.scheme}}})
		check(b.t, err)
		b.do(chromedp.EmulateViewport(view.width, 640))
		if found := eval[[]string](b, "%s", faults); len(found) > 0 {
			b.t.Errorf("%s, %s: %s", name, view.name, strings.Join(found, "; "))
		}
		if dir := os.Getenv("COUNTERFOIL_SCREENSHOTS"); dir != "" {
			picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
			check(b.t, err)
			check(b.t, os.WriteFile(filepath.Join(dir, name+"-"+view.name+".png"), picture, 0o600))
		}
	}
}

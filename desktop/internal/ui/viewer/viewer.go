// Package viewer shows documents in the window: the viewer itself, the Documents page, and
// the dialogs that cite a passage and add outside evidence.
package viewer

import (
	"context"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/reading"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/sync/replica"
)

// A Place is where the viewer opens. The zero Place is the first page.
type Place struct {
	Page int
	// Find is what to put in the Find box.
	Find string
}

const (
	dialogWidth = 1240
	// dialogChrome is the height of all that is not the page.
	dialogChrome = 194
)

// A viewer is the dialog that shows one document, a page at a time.
type viewer struct {
	screen.Env
	// records stay the same though a sync brings a newer view.
	records  *view.View
	document review.Document
	// opened is nil until the document has been opened, or if it cannot be.
	opened *reading.Document
	// lifetime ends when the dialog closes.
	lifetime context.Context

	page, zoom int
	shown      shownPage
	// stopDrawing and stopFinding abandon the last of each.
	stopDrawing, stopFinding context.CancelFunc
	// found are the pages that have what is in the Find box.
	found reading.Found

	dialog          *window.Dialog
	scroll          *container.Scroll
	content         *widget.Container
	pageBox, find   *widget.Entry
	pages, zoomText *widget.Label
	origin, status  *widget.Label
	asText          *widget.Check
	citeButton      *widget.Button
}

// Open shows a document.
func Open(env screen.Env, d review.Document, at Place) {
	lifetime, end := context.WithCancel(context.Background())
	v := &viewer{Env: env, records: env.Latest, document: d, lifetime: lifetime, page: max(at.Page, 1), zoom: usualZoom,
		stopDrawing: func() {}, stopFinding: func() {}}
	isPDF := strings.HasSuffix(strings.ToLower(d.Name), ".pdf")
	v.content = widget.Stack(widget.Empty("Opening…" + widget.If(isPDF, " The first PDF takes a few seconds.", "")))
	v.scroll = container.NewScroll(v.content)
	v.citeButton = widget.NewButton("Cite this page…", v.cite).EnabledIf(false)
	height := env.Native.Canvas().Size().Height - dialogChrome
	body := widget.Page(v.toolbar(at.Find), widget.Sized(0, height, widget.On(widget.Chrome, v.scroll)))
	v.dialog = env.Dialog(d.Name, dialogWidth, body, widget.NewButton("Save a copy…", v.saveCopy), v.citeButton)
	v.dialog.OnClosed, v.dialog.OnKey, v.dialog.ClosesOnLock = end, v.typedKey, true
	v.dialog.OnRestored = func() { v.records = v.Latest }
	env.Focus(v.find)
	v.open()
}

func (v *viewer) toolbar(find string) widget.Object {
	v.pageBox, v.find = widget.NewEntry("", ""), widget.NewEntry(find, "Find in this document")
	v.pageBox.OnKey = onEnter(v.typedPage, v.typedKey)
	v.find.OnKey, v.find.OnChanged = onEnter(func() { v.toFound(1) }, v.typedKey), func(string) { v.search() }
	v.pages, v.zoomText, v.status = widget.Clipped(""), widget.Clipped(""), widget.Dimmed(widget.Clipped(""))
	v.origin = widget.Dimmed(widget.Clipped(""))
	v.asText = widget.NewCheck("As text", false, func(bool) { v.draw() })
	v.asText.Disable()
	button := widget.PlainIconButton
	controls := widget.Row(
		button(theme.NavigateBackIcon(), func() { v.turnTo(v.page - 1) }), widget.Sized(52, 0, v.pageBox),
		widget.Sized(66, 0, v.pages), button(theme.NavigateNextIcon(), func() { v.turnTo(v.page + 1) }),
		widget.Separator(),
		button(theme.ZoomOutIcon(), func() { v.zoomBy(-1) }), widget.Sized(50, 0, v.zoomText),
		button(theme.ZoomInIcon(), func() { v.zoomBy(1) }), v.asText, widget.Separator(),
		widget.Sized(230, 0, v.find), button(theme.MoveUpIcon(), func() { v.toFound(-1) }),
		button(theme.MoveDownIcon(), func() { v.toFound(1) }))
	return widget.Column(v.origin, widget.Inset(2, 0, container.NewBorder(nil, nil, controls, nil, v.status)))
}

// onEnter returns what handles a box's keys: Enter does one thing, and the rest are offered to another.
func onEnter(enter func(), other func(fyne.KeyName) bool) func(fyne.KeyName) bool {
	return func(key fyne.KeyName) bool {
		if key != fyne.KeyReturn && key != fyne.KeyEnter {
			return other(key)
		}
		enter()
		return true
	}
}

// background runs work until stop is called or the dialog closes, and then done, unless it was stopped.
func background[T any](v *viewer, work screen.Reader[T], done func(T, error)) (stop context.CancelFunc) {
	ctx, stop := context.WithCancel(v.lifetime)
	window.Go(v.Window, func(context.Context) (T, error) { return work(ctx) }, func(result T, err error) {
		defer stop()
		if ctx.Err() == nil {
			done(result, err)
		}
	})
	return stop
}

func (v *viewer) open() {
	background(v, func(context.Context) (string, error) { return v.document.Origin(v.records) }, v.showOrigin)
	background(v, func(ctx context.Context) (*reading.Document, error) {
		opened, err := v.Review.OpenDocument(ctx, v.records, v.document)
		if err == nil {
			context.AfterFunc(v.lifetime, opened.Close)
		}
		return opened, err
	}, func(opened *reading.Document, err error) {
		if err != nil {
			v.fill(widget.Empty(v.Explain(err)))
			return
		}
		v.opened, v.page = opened, min(v.page, opened.Pages)
		v.pages.SetText("of " + widget.Number(opened.Pages))
		v.citeButton.Enable()
		if opened.Format == reading.PDF {
			v.asText.Enable()
		}
		v.draw()
		v.search()
	})
}

// An error here is shown where the page would be, since opening reads the same entry.
func (v *viewer) showOrigin(origin string, _ error) {
	if outside := v.document.Outside; outside != nil {
		v.origin.Importance = widget.ImportanceOf(view.Warn)
		origin += " · Not from the firm's log · Added: " + outside.Added.String()
	} else {
		origin += " · Entry " + widget.Number(v.document.Seq)
	}
	v.origin.SetText(widget.Plain(origin + " · " + widget.FileSize(v.document.Size)))
}

func (v *viewer) turnTo(page int) {
	if v.opened != nil && page >= 1 && page <= v.opened.Pages {
		v.page = page
		v.draw()
	}
}

func (v *viewer) typedPage() {
	page, _ := strconv.Atoi(v.pageBox.Text) // What is not a page leaves the viewer where it is.
	v.pageBox.Replace(strconv.Itoa(v.page))
	v.turnTo(page)
}

func (v *viewer) typedKey(key fyne.KeyName) bool {
	const step = 80
	switch key {
	case fyne.KeyPageDown:
		v.turnTo(v.page + 1)
	case fyne.KeyPageUp:
		v.turnTo(v.page - 1)
	case fyne.KeyDown:
		v.scroll.ScrollToOffset(v.scroll.Offset.AddXY(0, step))
	case fyne.KeyUp:
		v.scroll.ScrollToOffset(v.scroll.Offset.AddXY(0, -step))
	default:
		return false
	}
	return true
}

func (v *viewer) saveCopy() {
	v.SaveWith("Save a copy", v.document.Name, nil,
		func(ctx context.Context, path string, _ replica.Progress) (papers.Export, error) {
			return v.Review.SaveCopy(ctx, path, v.records, v.document)
		})
}

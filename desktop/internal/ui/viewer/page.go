package viewer

import (
	"context"
	"image"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	fynewidget "fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/shared/words"
)

// zooms are in per cent, and usualZoom is the place of 100 among them.
var zooms = []int{40, 50, 75, 100, 125, 150, 200, 300}

const (
	usualZoom = 3
	// pageWidth is that of a page at 100%.
	pageWidth = 860
)

// A shownPage is what has been read of the page in sight.
type shownPage struct {
	number int
	text   string
	// picture is nil if the page is shown as text, and label is nil unless that text can be selected.
	picture image.Image
	label   *widget.Label
	// mark is how far down the page the first of the words found is, from 0 to 1.
	mark float32
}

func (v *viewer) scale() float32 { return float32(zooms[v.zoom]) / 100 }

func (v *viewer) zoomBy(steps int) {
	v.zoom = min(max(v.zoom+steps, 0), len(zooms)-1)
	v.draw()
}

// draw reads the page in the background, and shows it.
func (v *viewer) draw() {
	if v.opened == nil {
		return
	}
	v.pageBox.Replace(strconv.Itoa(v.page))
	v.zoomText.SetText(strconv.Itoa(zooms[v.zoom]) + "%")
	v.describeFound()
	page, query := shownPage{number: v.page}, words.Parse(v.find.Text)
	asPicture := v.opened.HasPictures() && !v.asText.Checked
	pixels, _ := v.Native.Canvas().PixelCoordinateForPosition(fyne.NewPos(pageWidth*v.scale(), 0))
	v.stopDrawing()
	v.stopDrawing = background(v, func(ctx context.Context) (_ shownPage, err error) {
		if page.text, err = v.opened.Text(ctx, page.number); err != nil {
			return page, err
		}
		if matches := query.Matches(page.text); matches != nil {
			page.mark = float32(matches[0].Start) / float32(len(page.text))
		}
		if asPicture {
			picture, err := v.opened.Picture(ctx, page.number, pixels, query)
			page.picture, page.mark = picture.Image, float32(picture.FirstMark)
			return page, err
		}
		return page, nil
	}, func(page shownPage, err error) { v.show(page, query, err) })
}

func (v *viewer) show(page shownPage, query words.Query, err error) {
	if page.number != v.shown.number {
		v.scroll.ScrollToOffset(fyne.Position{})
	}
	v.shown = page
	switch {
	case err != nil:
		v.fill(widget.Empty(v.Explain(err)))
	case page.picture != nil:
		v.fill(v.paper(v.picture()))
	case page.text == "":
		v.fill(widget.Empty("This page has no text."))
	default:
		v.fill(v.paper(v.text(query)))
	}
	if page.mark > 0 {
		top := page.mark*v.content.MinSize().Height - v.scroll.Size().Height/3
		v.scroll.ScrollToOffset(fyne.NewPos(v.scroll.Offset.X, max(top, 0)))
	}
}

// fill replaces what scrolls. It takes two passes: wrapped text has no height until it has a width.
func (v *viewer) fill(content widget.Object) {
	widget.Fill(v.content, content)
	v.scroll.Refresh()
	v.scroll.Refresh()
}

func (v *viewer) picture() widget.Object {
	size, width := v.shown.picture.Bounds().Size(), pageWidth*v.scale()
	picture := canvas.NewImageFromImage(v.shown.picture)
	picture.ScaleMode = canvas.ImageScaleFastest // The graphics card scales it, if it must be.
	picture.SetMinSize(fyne.NewSize(width, width*float32(size.Y)/float32(size.X)))
	return picture
}

// text shows the page with the words found in colour or, if it has none, so that it can be selected.
func (v *viewer) text(query words.Query) widget.Object {
	var body widget.Object
	if matches := query.Matches(v.shown.text); matches != nil {
		body = highlighted(v.shown.text, matches)
	} else {
		v.shown.label = widget.Text(v.shown.text)
		body = v.shown.label
	}
	zoomed := container.NewThemeOverride(body, zoomedTheme{v.App.Settings().Theme(), v.scale()})
	return widget.Card(widget.Inset(18, 24, zoomed))
}

func highlighted(text string, matches []words.Match) widget.Object {
	plain, found := fynewidget.RichTextStyleInline, fynewidget.RichTextStyleStrong
	found.ColorName = theme.ColorNameWarning
	rich, done := fynewidget.NewRichText(), 0
	add := func(style fynewidget.RichTextStyle, end int) {
		if end > done {
			rich.Segments = append(rich.Segments,
				&fynewidget.TextSegment{Style: style, Text: widget.Plain(text[done:end])})
			done = end
		}
	}
	for _, match := range matches {
		add(plain, match.Start)
		add(found, match.End)
	}
	add(plain, len(text))
	rich.Wrapping = fyne.TextWrapWord
	return rich
}

// A zoomedTheme scales the size of text.
type zoomedTheme struct {
	fyne.Theme
	scale float32
}

func (t zoomedTheme) Size(name fyne.ThemeSizeName) float32 {
	if name == theme.SizeNameText {
		return (t.Theme.Size(name) + 1) * t.scale
	}
	return t.Theme.Size(name)
}

func (v *viewer) paper(page widget.Object) widget.Object {
	return widget.Inset(8, 8, container.New(paperLayout{pageWidth * v.scale()}, page))
}

// paperLayout puts a page of a given width at the top of its space, in the middle.
type paperLayout struct{ width float32 }

func (l paperLayout) MinSize(page []widget.Object) fyne.Size {
	return fyne.NewSize(l.width, page[0].MinSize().Height)
}

func (l paperLayout) Layout(page []widget.Object, size fyne.Size) {
	page[0].Resize(l.MinSize(page))
	page[0].Move(fyne.NewPos(max(size.Width-l.width, 0)/2, 0))
}

package reading

import (
	"context"
	"image"
	"image/color"
	"image/draw"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/klippa-app/go-pdfium/enums"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"

	"example.com/counterfoil/shared/words"
)

// maxMarks bounds the words that are highlighted on one page.
const maxMarks = 500

var highlighter = image.NewUniform(color.NRGBA{R: 255, G: 200, A: 90})

// PDFium puts one of these for a hyphen at the end of a line.
var restoreHyphens = strings.NewReplacer("\ufffe", "-\n", "\x02", "-\n")

func (s *sandbox) page(index int) requests.Page {
	return requests.Page{ByIndex: &requests.PageByIndex{Document: s.document, Index: index}}
}

// withText lends a page's text to use, as PDFium has it.
func (s *sandbox) withText(index int, use func(references.FPDF_TEXTPAGE, string) error) error {
	loaded, err := s.FPDFText_LoadPage(&requests.FPDFText_LoadPage{Page: s.page(index)})
	if err != nil {
		return err
	}
	count, err := s.FPDFText_CountChars(&requests.FPDFText_CountChars{TextPage: loaded.TextPage})
	if err != nil {
		return err
	} else if count.Count > maxText {
		return errTooMuchText
	}
	if count.Count > 0 {
		text, err := s.FPDFText_GetText(&requests.FPDFText_GetText{TextPage: loaded.TextPage, Count: count.Count})
		if err != nil {
			return err
		}
		if err := use(loaded.TextPage, text.Text); err != nil {
			return err
		}
	}
	_, err = s.FPDFText_ClosePage(&requests.FPDFText_ClosePage{TextPage: loaded.TextPage})
	return err
}

func (p *pdfPages) text(ctx context.Context, index int) (string, error) {
	return inSandbox(ctx, p, func(s *sandbox) (text string, err error) {
		err = s.withText(index, func(_ references.FPDF_TEXTPAGE, raw string) error {
			text = strings.TrimSpace(clean(restoreHyphens.Replace(raw)))
			return nil
		})
		return text, err
	})
}

func (p *pdfPages) picture(ctx context.Context, index, width int, marked words.Query) (image.Image, error) {
	return inSandbox(ctx, p, func(s *sandbox) (image.Image, error) {
		drawn, err := s.RenderPageInPixels(&requests.RenderPageInPixels{
			Page: s.page(index), Width: width, Height: maxSide,
			RenderFlags: enums.FPDF_RENDER_FLAG_ANNOT, RenderForm: true,
		})
		if err != nil {
			return nil, err
		}
		// The pixels are in the sandbox's memory, and a page may be transparent.
		page := image.NewRGBA(drawn.Result.RenderedImage.Bounds())
		draw.Draw(page, page.Rect, image.White, image.Point{}, draw.Src)
		draw.Draw(page, page.Rect, straightAlpha(drawn.Result.RenderedImage), image.Point{}, draw.Over)
		drawn.Cleanup()
		if len(marked) == 0 {
			return page, nil
		}
		return page, s.withText(index, func(text references.FPDF_TEXTPAGE, raw string) error {
			matches := marked.Matches(raw)
			for _, match := range matches[:min(len(matches), maxMarks)] {
				if err := s.highlight(page, index, text, units(raw[:match.Start]), units(raw[:match.End])); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

// straightAlpha corrects the type of PDFium's pixels, whose colours are not multiplied by their alpha.
func straightAlpha(drawn image.Image) image.Image {
	if rgba, ok := drawn.(*image.RGBA); ok && !rgba.Opaque() {
		return (*image.NRGBA)(rgba)
	}
	return drawn
}

// units counts a text as PDFium does, in UTF-16.
func units(text string) int { return len(utf16.Encode([]rune(text))) }

// highlight marks the stretch of a page's text from start and below end.
func (s *sandbox) highlight(page *image.RGBA, index int, text references.FPDF_TEXTPAGE, start, end int) error {
	var chars []int
	for _, at := range []int{start, end - 1} {
		char, err := s.FPDFText_GetCharIndexFromTextIndex(
			&requests.FPDFText_GetCharIndexFromTextIndex{TextPage: text, NTextIndex: at})
		if err != nil {
			return err
		}
		chars = append(chars, char.CharIndex)
	}
	if slices.Min(chars) < 0 {
		return nil
	}
	boxes, err := s.FPDFText_CountRects(
		&requests.FPDFText_CountRects{TextPage: text, StartIndex: chars[0], Count: chars[1] - chars[0] + 1})
	if err != nil {
		return err
	}
	for i := range boxes.Count {
		box, err := s.FPDFText_GetRect(&requests.FPDFText_GetRect{TextPage: text, Index: i})
		if err != nil {
			return err
		}
		var corners []image.Point
		for _, corner := range [][2]float64{{box.Left, box.Top}, {box.Right, box.Bottom}} {
			at, err := s.FPDF_PageToDevice(&requests.FPDF_PageToDevice{
				Page: s.page(index), SizeX: page.Rect.Dx(), SizeY: page.Rect.Dy(), PageX: corner[0], PageY: corner[1],
			})
			if err != nil {
				return err
			}
			corners = append(corners, image.Pt(at.DeviceX, at.DeviceY))
		}
		area := image.Rectangle{Min: corners[0], Max: corners[1]}.Canon().Inset(-2)
		draw.Draw(page, area, highlighter, image.Point{}, draw.Over)
	}
	return nil
}

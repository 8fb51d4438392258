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
	return inSandbox(ctx, p, func(s *sandbox) (string, error) {
		text, known := s.texts[index]
		if known {
			return text, nil
		}
		err := s.withText(index, func(_ references.FPDF_TEXTPAGE, raw string) error {
			text = strings.TrimSpace(clean(restoreHyphens.Replace(raw)))
			return nil
		})
		s.texts[index] = text
		return text, err
	})
}

func (p *pdfPages) picture(ctx context.Context, index, width int, marked words.Query) (Picture, error) {
	return inSandbox(ctx, p, func(s *sandbox) (Picture, error) {
		page, err := s.draw(index, width)
		if err != nil || len(marked) == 0 {
			return Picture{Image: page}, err
		}
		var areas []image.Rectangle
		err = s.withText(index, func(text references.FPDF_TEXTPAGE, raw string) error {
			matches := marked.Matches(raw)
			for _, match := range matches[:min(len(matches), maxMarks)] {
				more, err := s.areas(page.Rect, index, text, units(raw[:match.Start]), units(raw[:match.End]))
				if err != nil {
					return err
				}
				areas = append(areas, more...)
			}
			return nil
		})
		return highlight(page, areas), err
	})
}

func (s *sandbox) draw(index, width int) (*image.RGBA, error) {
	drawn, err := s.RenderPageInPixels(&requests.RenderPageInPixels{
		Page: s.page(index), Width: width, Height: maxSide, RenderFlags: enums.FPDF_RENDER_FLAG_ANNOT, RenderForm: true,
	})
	if err != nil {
		return nil, err
	}
	defer drawn.Cleanup()
	// The pixels are in the sandbox's memory, and a page may be transparent.
	page := image.NewRGBA(drawn.Result.RenderedImage.Bounds())
	draw.Draw(page, page.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(page, page.Rect, straightAlpha(drawn.Result.RenderedImage), image.Point{}, draw.Over)
	return page, nil
}

func highlight(page *image.RGBA, areas []image.Rectangle) Picture {
	for _, area := range areas {
		draw.Draw(page, area, highlighter, image.Point{}, draw.Over)
	}
	if areas == nil {
		return Picture{Image: page}
	}
	return Picture{page, float64(areas[0].Min.Y) / float64(page.Rect.Dy())}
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

// areas returns where a page's text is drawn, from start and below end.
func (s *sandbox) areas(page image.Rectangle, index int, text references.FPDF_TEXTPAGE, start, end int,
) (areas []image.Rectangle, err error) {
	var chars []int
	for _, at := range []int{start, end - 1} {
		char, err := s.FPDFText_GetCharIndexFromTextIndex(
			&requests.FPDFText_GetCharIndexFromTextIndex{TextPage: text, NTextIndex: at})
		if err != nil {
			return nil, err
		}
		chars = append(chars, char.CharIndex)
	}
	if slices.Min(chars) < 0 {
		return nil, nil
	}
	boxes, err := s.FPDFText_CountRects(
		&requests.FPDFText_CountRects{TextPage: text, StartIndex: chars[0], Count: chars[1] - chars[0] + 1})
	if err != nil {
		return nil, err
	}
	for i := range boxes.Count {
		box, err := s.FPDFText_GetRect(&requests.FPDFText_GetRect{TextPage: text, Index: i})
		if err != nil {
			return nil, err
		}
		var corners []image.Point
		for _, corner := range [][2]float64{{box.Left, box.Top}, {box.Right, box.Bottom}} {
			at, err := s.FPDF_PageToDevice(&requests.FPDF_PageToDevice{
				Page: s.page(index), SizeX: page.Dx(), SizeY: page.Dy(), PageX: corner[0], PageY: corner[1],
			})
			if err != nil {
				return nil, err
			}
			corners = append(corners, image.Pt(at.DeviceX, at.DeviceY))
		}
		areas = append(areas, image.Rectangle{Min: corners[0], Max: corners[1]}.Canon().Inset(-2))
	}
	return areas, nil
}

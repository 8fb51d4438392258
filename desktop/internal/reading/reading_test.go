package reading

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"image"
	"image/color"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/desktop/internal/reading/readingtest"
	"example.com/counterfoil/shared/words"
)

func mustOpen(t testing.TB, content []byte) *Document {
	t.Helper()
	d, err := Open(t.Context(), content)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	return d
}

const mailHead = "From: a@firm.example\r\nMIME-Version: 1.0\r\n"

func emailWith(name string, file []byte) []byte {
	return []byte(mailHead + "Subject: =?iso-8859-1?q?Fees_of_=A3500?=\r\n" +
		"Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\nContent-Type: text/plain\r\n\r\nSee the letter.\r\n" +
		"--b\r\nContent-Type: application/octet-stream\r\nContent-Disposition: attachment; filename=" +
		name + "\r\n" +
		"Content-Transfer-Encoding: base64\r\n\r\n" + base64.StdEncoding.EncodeToString(file) + "\r\n--b--\r\n")
}

const wordBody = `<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr>
<w:r><w:t>Super</w:t></w:r><w:r><w:t>vision was </w:t></w:r>
<w:del><w:r><w:delText>weak</w:delText></w:r></w:del><w:ins><w:r><w:t>sound</w:t></w:r></w:ins></w:p>
<w:tbl><w:tr><w:tc><w:p><w:r><w:t>Fee</w:t></w:r></w:p></w:tc>
<w:tc><w:p><w:r><w:t>£500</w:t></w:r></w:p></w:tc></w:tr></w:tbl>`

func TestEachFormatGivesItsText(t *testing.T) {
	const mailPage = "From: a@firm.example\nSubject: Fees of £500\nAttached: a.pdf\n\nSee the letter."
	for name, test := range map[string]struct {
		content []byte
		format  Format
		want    []string
	}{
		"PDF": {readingtest.PDF(t, "Fees of £500\nwere paid", "", "End"), PDF,
			[]string{"Fees of £500\nwere paid", "", "End"}},
		"image": {readingtest.PNG(t, 4, 4), Image, []string{""}},
		"Word": {wordFile(t, wordBody), Word,
			[]string{"Supervision was [deleted: weak][inserted: sound]\nFee | £500\n\n[Comments]\nIs this so?"}},
		"email with a PDF": {emailWith("a.pdf", readingtest.PDF(t, "Dear firm")), Email,
			[]string{mailPage, "[Attached: a.pdf, page 1 of 1]\nDear firm"}},
		"email with a damaged PDF": {emailWith("a.pdf", []byte("%PDF-1.4 cut")), Email,
			[]string{mailPage, "[Attached: a.pdf, page 1 of 1]\n" + damaged(PDF).Error()}},
		"email in HTML": {
			[]byte(mailHead + "Content-Type: text/html\r\n\r\n<style>p{}</style><p>Fees &amp;\n<b>co</b>sts<br>Late"),
			Email,
			[]string{"From: a@firm.example\n\nFees & costs\nLate"}},
		"email with bare returns": {[]byte("From: a@firm.example\rMIME-Version: 1.0\r\rLate"), Email,
			[]string{"From: a@firm.example\n\nLate"}},
		"Outlook": {outlookFile(), Outlook, []string{
			"From: Zoë <zoe@firm.example>\nDate: Thu, 01 Jan 2026 00:00:00 +0000\nSubject: Fees of £500\n" +
				"Attached: fees.txt\nAttached: a file with no name\n\nSee below.\nThanks",
			"[Attached: fees.txt, page 1 of 1]\nNot disclosed", "[Attached: a file with no name, page 1 of 1]\nForwarded"}},
		"a memo": {[]byte("From: Compliance\nRef: 12\n\nNote"), Plain,
			[]string{"From: Compliance\nRef: 12\n\nNote"}},
		"UTF-8 with a mark":    {[]byte("\xef\xbb\xbf£5\r\nx\ry"), Plain, []string{"£5\nx\ny"}},
		"Windows-1252":         {[]byte("\xa35 \x93fee\x94"), Plain, []string{"£5 “fee”"}},
		"UTF-16":               {wide("\ufeff£5"), Plain, []string{"£5"}},
		"UTF-16 with no mark":  {wide("a £5 fee"), Plain, []string{"a £5 fee"}},
		"a terminal's escapes": {[]byte("a\x1b[2Jb\u202ec"), Plain, []string{"a[2Jbc"}},
		"text that begins BM":  {[]byte("BMW leasing"), Plain, []string{"BMW leasing"}},
	} {
		t.Run(name, func(t *testing.T) {
			d := mustOpen(t, test.content)
			got, err := d.Texts(t.Context())
			if err != nil || d.Format != test.format || !slices.Equal(got, test.want) {
				t.Errorf("got %s %q, %v\nwant %s %q", d.Format, got, err, test.format, test.want)
			}
		})
	}
}

func TestWhatCannotBeReadSaysWhy(t *testing.T) {
	hugeImage := []byte("GIF89a\xff\xff\xff\xff\x00\x00\x00")
	for want, contents := range map[string][][]byte{
		"is empty": {nil},
		"is damaged": {
			readingtest.PDF(t, "x")[:200], wordFile(t, "x")[:90], wordFile(t, "<w:p>"), outlookFile()[:700],
			readingtest.PNG(t, 4, 4)[:20], wordFile(t, strings.Repeat("<a>", 2000)+strings.Repeat("</a>", 2000)),
		},
		"is encrypted": {
			readingtest.LockedPDF(t, "secret", "x"), compoundFile(map[string][]byte{"EncryptedPackage": {1}}),
			[]byte(mailHead + "Content-Type: application/pkcs7-mime; smime-type=enveloped-data\r\n\r\nx"),
		},
		"cannot show this type": {
			readingtest.Zip(t, map[string]string{"a": "b"}), []byte("\x7fELF\x02\x01\x01\x03\x04"),
			compoundFile(map[string][]byte{"WordDocument": {1}}),
		},
		"is over 50 MB":      {make([]byte, MaxSize+1)},
		"over 16 MB of text": {bytes.Repeat([]byte("a"), maxText+1)},
		"over 5000 pages":    {bytes.Repeat([]byte("a\n"), (MaxPages+1)*pageLines)},
		"over 50 megapixels": {hugeImage},
		"over 500 parts": {
			[]byte(mailHead + strings.Repeat("Content-Type: multipart/mixed; boundary=b\n\n--b\n", 501)),
		},
		"unpacks to over": {wordFile(t, strings.Repeat(" ", maxUnpacked))},
	} {
		for i, content := range contents {
			_, err := Open(t.Context(), content)
			if _, ok := errors.AsType[*Problem](err); !ok || !strings.Contains(err.Error(), want) {
				t.Errorf("%s, case %d: got %v", want, i, err)
			}
		}
	}
}

func TestPagesOfTextLoseNoWordAndStayShort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		var text strings.Builder
		for range random.IntN(3000) {
			text.WriteString([]string{"fee ", "£é", "\n", "word",
				strings.Repeat("€", 1200)}[random.IntN(401)/100])
		}
		pages := paginate(text.String())
		squeeze := strings.NewReplacer("\n", "").Replace
		if squeeze(strings.Join(pages, "")) != squeeze(text.String()) {
			t.Fatal("the pages are not the text")
		}
		for _, page := range pages {
			if len(page) > pageBytes || strings.Count(page, "\n") >= pageLines || page != strings.ToValidUTF8(page, "") {
				t.Fatalf("a page is %q", page)
			}
		}
	}
}

// extent returns the box around the pixels of a colour.
func extent(picture image.Image, is func(color.RGBA) bool) (box image.Rectangle) {
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			if is(picture.(*image.RGBA).RGBAAt(x, y)) {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return box
}

func TestAPDFPageIsDrawnWithWhatWasFoundHighlighted(t *testing.T) {
	d := mustOpen(t, readingtest.PDF(t, "First", "The fee\n\n\nwas never disclosed"))
	picture, err := d.Picture(t.Context(), 2, 600, words.Parse("disclosed"))
	if err != nil {
		t.Fatal(err)
	}
	ink := extent(picture.Image, func(c color.RGBA) bool { return c.R < 220 })
	mark := extent(picture.Image, func(c color.RGBA) bool { return c.R == 255 && c.B < 200 })
	if picture.Bounds().Dx() != 600 || !ink.Max.In(mark.Inset(-2)) ||
		mark.Dx() > ink.Dx()*2/3 || mark.Dy() > ink.Dy()/2 {
		t.Errorf("in %v the text is at %v, and the mark at %v is not on its last word", picture.Bounds(), ink, mark)
	}
	if _, err := d.Picture(t.Context(), 3, 600, nil); err == nil {
		t.Error("a page past the last was drawn")
	}
}

func TestEveryPageOfATIFFIsShown(t *testing.T) {
	shades := []byte{10, 20, 30}
	d := mustOpen(t, tiffFile(shades...))
	for i, shade := range shades {
		picture, err := d.Picture(t.Context(), i+1, 100, nil)
		if err != nil || picture.At(0, 0) != (color.RGBA{shade, shade, shade, 255}) {
			t.Fatalf("page %d: got %v, %v", i+1, picture, err)
		}
	}
}

func TestAPageThatNeverEndsIsStoppedAndTheRestStillOpen(t *testing.T) {
	d := mustOpen(t, endlessPDF())
	ctx, cancel := context.WithTimeoutCause(t.Context(), 200*time.Millisecond, errTooSlow)
	defer cancel()
	if _, err := d.Picture(ctx, 1, 100, nil); !errors.Is(err, errTooSlow) {
		t.Errorf("the endless page gave %v", err)
	}
	if _, err := d.Picture(t.Context(), 2, 100, nil); err != nil {
		t.Errorf("the next page gave %v", err)
	}
}

func TestAReaderThatPanicsGivesAProblem(t *testing.T) {
	_, err := within(t.Context(), Word, func(context.Context) (int, error) { panic("index out of range") })
	if _, ok := errors.AsType[*Problem](err); !ok {
		t.Errorf("got %v", err)
	}
}

func FuzzOpen(f *testing.F) {
	for _, seed := range [][]byte{
		wordFile(f, wordBody), outlookFile(), emailWith("a.txt", []byte("x")), tiffFile(1, 2), readingtest.PNG(f, 2, 2),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		d, err := Open(t.Context(), content)
		if err == nil {
			defer d.Close()
			_, err = d.Texts(t.Context())
		}
		if err == nil && d.HasPictures() {
			_, err = d.Picture(t.Context(), d.Pages, 50, nil)
		}
		if _, ok := errors.AsType[*Problem](err); err != nil && !ok {
			t.Errorf("%v is not a Problem", err)
		}
	})
}

func BenchmarkFirstPageOf200(b *testing.B) {
	page := strings.Repeat("The principal reviewed each file, and found that the fee had been disclosed in time. ", 45)
	content := readingtest.PDF(b, slices.Repeat([]string{page}, 200)...)
	mustOpen(b, content)
	for b.Loop() {
		d := mustOpen(b, content)
		if _, err := d.Picture(b.Context(), 1, 1200, nil); err != nil {
			b.Fatal(err)
		}
		d.Close()
	}
}

// Package readingtest makes small documents for tests.
package readingtest

import (
	"archive/zip"
	"bytes"
	"image"
	"image/png"
	"maps"
	"slices"
	"testing"

	"codeberg.org/go-pdf/fpdf"
)

// PDF returns an A4 document with a page for each text. A page with no text is like a scan.
func PDF(t testing.TB, pages ...string) []byte { return LockedPDF(t, "", pages...) }

// LockedPDF is [PDF] under a password, unless that is empty.
func LockedPDF(t testing.TB, password string, pages ...string) []byte {
	t.Helper()
	pdf := fpdf.New("P", "mm", "A4", "")
	if password != "" {
		pdf.SetProtection(0, password, password)
	}
	pdf.SetFont("Helvetica", "", 11)
	inCodePage := pdf.UnicodeTranslatorFromDescriptor("")
	for _, text := range pages {
		pdf.AddPage()
		pdf.MultiCell(0, 5, inCodePage(text), "", "L", false)
	}
	var file bytes.Buffer
	check(t, pdf.Output(&file))
	return file.Bytes()
}

// PNG returns a black image.
func PNG(t testing.TB, width, height int) []byte {
	t.Helper()
	var file bytes.Buffer
	check(t, png.Encode(&file, image.NewGray(image.Rect(0, 0, width, height))))
	return file.Bytes()
}

// Zip returns an archive of the named files.
func Zip(t testing.TB, files map[string]string) []byte {
	t.Helper()
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		w, err := archive.Create(name)
		check(t, err)
		_, err = w.Write([]byte(files[name]))
		check(t, err)
	}
	check(t, archive.Close())
	return file.Bytes()
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

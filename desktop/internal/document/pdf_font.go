package document

import (
	"bytes"
	"cmp"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusanscondensed"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/fontscan"
)

// installedFonts lists this computer's fonts, plain sans-serif ones first. It is
// called only for a character that the embedded fonts lack.
var installedFonts = sync.OnceValue(func() []fontscan.Footprint {
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	// With no list, the characters are shown by their code points, and the user is told.
	fonts, _ := fontscan.SystemFonts(log.New(io.Discard, "", 0), filepath.Join(cache, "counterfoil"))
	// macOS has a font of boxes that claims every character.
	fonts = slices.DeleteFunc(fonts, func(f fontscan.Footprint) bool {
		return strings.Contains(f.Family, "lastresort")
	})
	slices.SortFunc(fonts, func(a, b fontscan.Footprint) int {
		return cmp.Or(oddness(a)-oddness(b), strings.Compare(a.Location.File, b.Location.File))
	})
	return fonts
})

func oddness(f fontscan.Footprint) (n int) {
	if f.Aspect.Style != font.StyleNormal || f.Aspect.Weight != font.WeightNormal {
		n += 2
	}
	if !strings.Contains(f.Family, "sans") {
		n++
	}
	return n
}

// A fallback finds fonts for the characters that fpdf cannot set, for one document.
type fallback struct {
	loaded []*font.Face // the embedded font first, which has Arabic and Hebrew
	tried  map[fontscan.Location]bool
	faces  map[rune]*font.Face
	// missing are the characters that no font has.
	missing []rune
}

// faceFor returns a font that can draw r, or nil.
func (f *fallback) faceFor(r rune) *font.Face {
	if f.faces == nil {
		f.faces, f.tried = map[rune]*font.Face{}, map[fontscan.Location]bool{}
		if embedded, err := font.ParseTTF(bytes.NewReader(dejavusanscondensed.TTF)); err == nil {
			f.loaded = append(f.loaded, embedded)
		}
	}
	face, known := f.faces[r]
	if known {
		return face
	}
	// A font may give any shape, or none, to a private or an invisible character.
	if unicode.In(r, unicode.L, unicode.M, unicode.N, unicode.P, unicode.S, unicode.Zs) {
		face = f.search(r)
		if face == nil {
			f.missing = append(f.missing, r)
		}
	}
	f.faces[r] = face
	return face
}

func (f *fallback) search(r rune) *font.Face {
	if at := slices.IndexFunc(f.loaded, func(face *font.Face) bool { return draws(face, r) }); at >= 0 {
		return f.loaded[at]
	}
	for _, installed := range installedFonts() {
		if f.tried[installed.Location] || !installed.Runes.Contains(r) {
			continue
		}
		f.tried[installed.Location] = true
		if face := load(installed.Location); face != nil && draws(face, r) {
			f.loaded = append(f.loaded, face)
			return face
		}
	}
	return nil
}

// ResolveFace gives the shaper a font for every character of a run, even its spaces.
func (f *fallback) ResolveFace(r rune) *font.Face {
	if face := f.faces[r]; face != nil {
		return face
	}
	return f.loaded[0]
}

// load returns nil for a font that cannot be read, as another may serve.
func load(location fontscan.Location) *font.Face {
	file, err := os.Open(location.File)
	if err != nil {
		return nil
	}
	defer file.Close()
	faces, err := font.ParseTTC(file)
	if err != nil || int(location.Index) >= len(faces) {
		return nil
	}
	return faces[location.Index]
}

// draws reports whether a font has an outline for r. A colour font may have only a picture.
func draws(face *font.Face, r rune) bool {
	id, found := face.NominalGlyph(r)
	if !found {
		return false
	}
	outline, isOutline := face.GlyphData(id).(font.GlyphOutline)
	return isOutline && (len(outline.Segments) > 0 || unicode.IsSpace(r))
}

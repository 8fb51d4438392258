package document

import "fmt"

// A colour is 0xRRGGBB.
type colour uint32

const (
	noFill   colour = 0 // nothing is pure black
	ink      colour = 0x1B2733
	accent   colour = 0x0F5E6B
	muted    colour = 0x5A6672
	hairline colour = 0xD5DBE0
	wash     colour = 0xEAF2F3
	white    colour = 0xFFFFFF
)

func (c colour) rgb() (r, g, b int) { return int(c >> 16), int(c >> 8 & 0xFF), int(c & 0xFF) }

func (c colour) hex() string { return fmt.Sprintf("%06X", uint32(c)) }

// colours returns a shade dark enough for text, and a tint to go behind it.
func (t Tone) colours() (shade, tint colour) {
	switch t {
	case Good:
		return 0x1D6B3F, 0xEAF5EE
	case Warn:
		return 0x8A5A00, 0xFCF4E1
	case Bad:
		return 0xA3261F, 0xFBECEA
	}
	return accent, wash
}

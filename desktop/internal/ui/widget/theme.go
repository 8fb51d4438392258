// Package widget is the window's theme, and the widgets that its screens share. It
// knows how things are drawn, and nothing of where they come from.
package widget

import (
	_ "embed"
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"example.com/counterfoil/desktop/internal/view"
)

//go:embed icon.svg
var iconSVG []byte

// Icon is a ticket and its counterfoil.
var Icon = fyne.NewStaticResource("counterfoil.svg", iconSVG)

// The colours that the theme adds to Fyne's.
const (
	Surface fyne.ThemeColorName = "surface"
	Chrome  fyne.ThemeColorName = "chrome"
	Dim                         = theme.ColorNameDisabled
	Ink                         = theme.ColorNameForeground
	Accent                      = theme.ColorNamePrimary
	Rule                        = theme.ColorNameSeparator
)

// palette gives each colour as RGBA, in light and then in dark.
var palette = map[fyne.ThemeColorName][2]uint32{
	theme.ColorNameBackground:          {0xF5F7F9FF, 0x12171DFF},
	Surface:                            {0xFFFFFFFF, 0x1A2129FF},
	Chrome:                             {0xE9EEF2FF, 0x0D1116FF},
	Ink:                                {0x1B2733FF, 0xE3E9EFFF},
	Dim:                                {0x5E6C7AFF, 0x8E9BA8FF},
	Accent:                             {0x0F5E6BFF, 0x5BBFCBFF},
	Rule:                               {0xDCE2E8FF, 0x2A343FFF},
	theme.ColorNameHyperlink:           {0x0F5E6BFF, 0x5BBFCBFF},
	theme.ColorNamePlaceHolder:         {0x74828FFF, 0x7A8794FF},
	theme.ColorNameButton:              {0xDDE5EBFF, 0x2B3642FF},
	theme.ColorNameDisabledButton:      {0xF0F3F5FF, 0x1E252DFF},
	theme.ColorNameInputBackground:     {0xE9EEF2FF, 0x242D37FF},
	theme.ColorNameInputBorder:         {0x9AA7B4FF, 0x5A6877FF},
	theme.ColorNameOverlayBackground:   {0xFFFFFFFF, 0x1A2129FF},
	theme.ColorNameMenuBackground:      {0xFFFFFFFF, 0x222B35FF},
	theme.ColorNameHover:               {0x0F5E6B14, 0xFFFFFF12},
	theme.ColorNameFocus:               {0x0F5E6B38, 0x5BBFCB48},
	theme.ColorNameSelection:           {0x0F5E6B2A, 0x5BBFCB38},
	theme.ColorNameScrollBar:           {0x1B273360, 0xFFFFFF50},
	theme.ColorNameShadow:              {0x1B273338, 0x00000080},
	theme.ColorNameSuccess:             {0x1A7340FF, 0x6FCF97FF},
	theme.ColorNameWarning:             {0x925500FF, 0xF2B84BFF},
	theme.ColorNameError:               {0xB3261EFF, 0xFF8F87FF},
	theme.ColorNameForegroundOnPrimary: {0xFFFFFFFF, 0x0D1116FF},
	theme.ColorNameForegroundOnError:   {0xFFFFFFFF, 0x0D1116FF},
}

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText: 13, theme.SizeNameCaptionText: 11.5, theme.SizeNameSubHeadingText: 16,
	theme.SizeNameHeadingText: 22, theme.SizeNamePadding: 3, theme.SizeNameInnerPadding: 6,
	theme.SizeNameLineSpacing: 2, theme.SizeNameInlineIcon: 17, theme.SizeNameInputRadius: 4,
	theme.SizeNameScrollBar: 10,
}

// Theme is Counterfoil's theme: "light", "dark", or anything else to follow the system.
type Theme string

// Color implements [fyne.Theme].
func (t Theme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	switch t {
	case "light":
		variant = theme.VariantLight
	case "dark":
		variant = theme.VariantDark
	}
	pair, ours := palette[name]
	if !ours {
		return theme.DefaultTheme().Color(name, variant)
	}
	rgba := pair[0]
	if variant == theme.VariantDark {
		rgba = pair[1]
	}
	c := color.NRGBA{R: uint8(rgba >> 24), G: uint8(rgba >> 16), B: uint8(rgba >> 8), A: uint8(rgba)}
	if name != Ink {
		return c
	}
	// Fyne draws a menu's keys with the low byte of 95% of the ink's 16-bit alpha.
	// Fully opaque ink makes them all but invisible; this, a shade under, does not.
	r, g, b, _ := c.RGBA()
	return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: 65420}
}

// Size implements [fyne.Theme].
func (Theme) Size(name fyne.ThemeSizeName) float32 {
	if size, ok := sizes[name]; ok {
		return size
	}
	return theme.DefaultTheme().Size(name)
}

// Font implements [fyne.Theme].
func (Theme) Font(style fyne.TextStyle) fyne.Resource { return theme.DefaultTheme().Font(style) }

// Icon implements [fyne.Theme].
func (Theme) Icon(name fyne.ThemeIconName) fyne.Resource { return theme.DefaultTheme().Icon(name) }

// ColorOf returns a tone's colour.
func ColorOf(tone view.Tone) fyne.ThemeColorName {
	return [...]fyne.ThemeColorName{view.Neutral: Ink, view.Good: theme.ColorNameSuccess,
		view.Warn: theme.ColorNameWarning, view.Bad: theme.ColorNameError}[tone]
}

// tint returns a colour thinned to the given opacity, from 0 to 1.
func tint(name fyne.ThemeColorName, opacity float32) color.Color {
	c := color.NRGBAModel.Convert(theme.Color(name)).(color.NRGBA)
	c.A = uint8(255 * opacity)
	return c
}

package widget

import (
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/view"
)

// Plain makes users' text safe to draw: nothing in it can reorder or hide what is around it.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\r':
			return -1
		case r == '\t':
			return ' '
		case r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Text is a wrapping label.
func Text(text string) *Label { return newLabel(text, fyne.TextWrapWord) }

// Toned is [Text] in a tone's colour.
func Toned(text string, tone view.Tone) *Label {
	label := Text(text)
	label.Importance = ImportanceOf(tone)
	return label
}

// ImportanceOf returns the importance that gives a label a tone's colour.
func ImportanceOf(tone view.Tone) widget.Importance {
	return [...]widget.Importance{view.Neutral: widget.MediumImportance, view.Good: widget.SuccessImportance,
		view.Warn: widget.WarningImportance, view.Bad: widget.DangerImportance}[tone]
}

// Mono is [Text] for hashes, keys and paths.
func Mono(text string) *Label {
	label := Text(text)
	label.TextStyle.Monospace, label.Wrapping, label.SizeName = true, fyne.TextWrapBreak, theme.SizeNameCaptionText
	return label
}

// Centred is [Muted], in the middle of its width.
func Centred(text string) *Label {
	label := Muted(text)
	label.Alignment = fyne.TextAlignCenter
	return label
}

// Muted is a wrapping label for what matters less.
func Muted(text string) *Label { return Dimmed(Text(text)) }

// Strong is [Text] in bold.
func Strong(text string) *Label {
	label := Text(text)
	label.TextStyle.Bold = true
	return label
}

// Heading is the title of a screen, a record or a dialog.
func Heading(text string) *Label {
	label := Strong(text)
	label.SizeName = theme.SizeNameSubHeadingText
	return label
}

// Section is the title of part of a screen.
func Section(text string) *Label {
	label := Dimmed(Clipped(strings.ToUpper(text)))
	label.TextStyle.Bold, label.SizeName = true, theme.SizeNameCaptionText
	return label
}

// Clipped is one line, cut short with an ellipsis if it must be.
func Clipped(text string) *Label {
	label := newLabel(text, fyne.TextWrapOff)
	label.Truncation = fyne.TextTruncateEllipsis
	return label
}

// Dimmed returns the label, coloured as what matters less.
func Dimmed(label *Label) *Label {
	label.Importance = widget.LowImportance
	return label
}

// SetMessage sets a label's text, and hides the label if that is empty.
func SetMessage(label *Label, text string) {
	label.SetText(Plain(text))
	Show(label, text != "")
}

// Show shows or hides an object.
func Show(object Object, visible bool) {
	if visible {
		object.Show()
	} else {
		object.Hide()
	}
}

// oneLine returns as much of the text as a row could ever show, with no line breaks.
func oneLine(text string) string {
	return strings.ReplaceAll(Plain(text[:min(len(text), 1200)]), "\n", " ")
}

// Caption is one line in a font of its own.
func Caption(text string, font Font) *Drawing {
	inset := If[float32](font.Align == fyne.TextAlignCenter, 0, 5)
	caption := NewDrawing(fyne.NewSize(0, 24), func(p *Pen) { p.Write(text, font, inset, p.Height/2+2, p.Width-inset) })
	caption.Label = text
	return caption
}

// Field puts a label above an input, and any hints below it.
func Field(label string, input Object, hints ...string) *Container {
	field := Column(Caption(label, Font{Size: 12, Bold: true}), Inset(0, 4, input))
	if hint := strings.Join(hints, " "); hint != "" {
		field.Add(Hint(hint))
	}
	return field
}

// Hint says more about an input.
func Hint(text string) *Label {
	label := Muted(text)
	label.SizeName = theme.SizeNameCaptionText
	return label
}

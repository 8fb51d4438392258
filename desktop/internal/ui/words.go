package ui

import (
	"errors"
	"io/fs"
	"strings"
	"unicode"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
)

// explain puts an error as sentences, with what to do next. If the error shows
// that the replica is damaged, the window stops showing it.
func (w *Window) explain(err error) string {
	if errors.Is(err, replica.ErrDamaged) {
		if w.session != nil && w.session.view != nil {
			w.session.reload(nil)
		}
		return sentence(err.Error())
	}
	if failure, ok := errors.AsType[*evidence.Failure](err); ok && failure.Fault != evidence.LossNotAccepted {
		return sentence(err.Error()) + " " + failure.Advice()
	}
	file, aboutFile := errors.AsType[*fs.PathError](err)
	switch {
	case aboutFile && file.Path == "":
		return "Type a path, or browse for one."
	case aboutFile && errors.Is(file, fs.ErrNotExist):
		return "There is nothing at " + file.Path + ". Check the path, or browse for it."
	case aboutFile && errors.Is(file, fs.ErrPermission):
		return "You are not allowed to use " + file.Path + ". Choose another place."
	}
	return sentence(err.Error())
}

func sentence(text string) string {
	letters := []rune(strings.TrimSpace(text))
	if len(letters) == 0 {
		return ""
	}
	letters[0] = unicode.ToUpper(letters[0])
	if !strings.ContainsRune(".?!", letters[len(letters)-1]) {
		letters = append(letters, '.')
	}
	return string(letters)
}

// count writes a number with its noun, if there is one, in the plural if need be.
func count[N int | int64](n N, noun string) string {
	if n != 1 && noun != "" {
		noun += "s"
	}
	return strings.TrimSpace(evidence.Number(int64(n)) + " " + noun)
}

func orDash(text string) string { return either(text == "", "–", text) }

func either[T any](yes bool, then, otherwise T) T {
	if yes {
		return then
	}
	return otherwise
}

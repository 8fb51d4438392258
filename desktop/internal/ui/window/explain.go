package window

import (
	"context"
	"errors"
	"io/fs"
	"strings"
	"unicode"

	"example.com/counterfoil/desktop/internal/readonly"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
)

// Explain puts an error as sentences, with what to do next. It calls OnDamaged if that is the error.
func (w *Window) Explain(err error) string {
	if errors.Is(err, replica.ErrDamaged) {
		if w.OnDamaged != nil {
			w.OnDamaged()
		}
		return sentence(err.Error())
	}
	if failure, ok := errors.AsType[*evidence.Failure](err); ok && failure.Fault != evidence.LossNotAccepted {
		return sentence(err.Error()) + " " + failure.Advice()
	}
	if message, advice, ok := readonly.Explain(err); ok {
		return sentence(message) + " " + advice
	}
	file, aboutFile := errors.AsType[*fs.PathError](err)
	switch {
	case errors.Is(err, context.Canceled):
		return "Stopped before it had finished."
	case aboutFile && file.Path == "":
		return "Type a path, or browse for one."
	case aboutFile && errors.Is(file, fs.ErrNotExist):
		return "There is nothing at " + file.Path + ". Check the path, or browse for it."
	case aboutFile && errors.Is(file, fs.ErrPermission):
		return "You are not allowed to use " + file.Path + ". Choose another place."
	}
	return sentence(err.Error())
}

// sentence gives text a capital letter and a full stop.
func sentence(text string) string {
	letters := []rune(strings.TrimSpace(text))
	if len(letters) == 0 {
		return ""
	}
	letters[0] = unicode.ToUpper(letters[0])
	return string(letters) + widget.If(strings.ContainsRune(".?!", letters[len(letters)-1]), "", ".")
}

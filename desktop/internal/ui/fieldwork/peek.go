package fieldwork

import (
	"example.com/counterfoil/desktop/internal/ui/records"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
)

// A peekingHost shows a linked record in a dialog, where the shell would leave the work in hand for its page.
type peekingHost struct {
	screen.Host
	env screen.Env
}

func peeking(env screen.Env) screen.Env {
	env.Host = peekingHost{env.Host, env}
	return env
}

func (h peekingHost) OpenRecord(ref view.Ref) {
	detail := records.NewDetail(peeking(h.env))
	h.env.Dialog(ref.Kind.Label, 640, widget.Sized(0, 480, detail.Object()))
	detail.Open(ref.Kind, ref.ID)
}

package screen

import (
	"context"
	"testing"

	"fyne.io/fyne/v2/test"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
)

func TestASlowLoadDoesNotOverwriteALaterOne(t *testing.T) {
	env := Env{Window: window.New(test.NewTempApp(t)), State: &State{Snapshot: Snapshot{View: new(view.View)}}}
	posted := make(chan func())
	env.Post = func(f func()) { posted <- f }
	pane, slow, quick := NewPane(), make(chan string), make(chan string)
	for _, source := range []chan string{slow, quick} {
		read := func(context.Context) (string, error) { return <-source, nil }
		Load(env, pane, read, func(text string) widget.Object { return widget.Text(text) })
	}
	quick <- "later"
	(<-posted)()
	slow <- "earlier"
	(<-posted)()
	if shown := pane.Object.Objects[0].(*widget.Label).Text; shown != "later" {
		t.Errorf("the pane shows the %s load", shown)
	}
}

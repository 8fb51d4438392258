package viewer

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
)

// addOutside asks for a file or a typed note, and keeps it in the working papers.
func addOutside(env screen.Env) {
	file, typed := env.PathField(window.File), widget.NewTextArea("", 7)
	name := widget.NewEntry("", "The file's own name")
	source := widget.NewEntry("", "An interview, the FCA, a customer…")
	body := widget.Column(
		widget.Muted("It is kept in your working papers, marked as yours, and never reaches the firm."),
		widget.SideBySide(widget.Field("Where it came from", source), widget.Field("Name", name)),
		widget.Field("A file", file.Object, "Up to "+widget.Number(papers.MaxOutsideFile>>20)+" MB."),
		widget.Field("Or type a note", typed))
	env.Ask("Add outside evidence", 680, body, "Add", func(d *window.Dialog) {
		path, text, name, source := file.Path(), strings.TrimSpace(typed.Text), name.Text, source.Text
		if (path == "") == (text == "") {
			d.Fail(errors.New("choose a file or type a note, but not both"))
			return
		}
		window.Finish(d, func(context.Context) (papers.Outside, error) {
			if path == "" {
				return env.Review.Papers.AddOutside(cmp.Or(name, "Note.txt"), source, []byte(text+"\n"))
			}
			return env.Review.AddOutsideFile(path, name, source)
		}, func(added papers.Outside) {
			env.Announce(added.File.Name + " is in your working papers.")
			env.RedrawAll()
			Index(env)
		})
	})
}

func deleteOutside(env screen.Env, d review.Document) {
	question := "Delete “" + d.Name + "” from your working papers? What cites it will no longer open it."
	env.Confirm("Delete", question, "Delete", func(dialog *window.Dialog) {
		dialog.Finish(func(context.Context) error { return env.Review.Papers.Delete(d.Outside.ID) }, env.RedrawAll)
	})
}

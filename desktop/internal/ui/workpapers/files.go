package workpapers

import (
	"context"
	"io"
	"slices"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/sync/replica"
)

func exportList(exports []papers.Export) widget.Object {
	if len(exports) == 0 {
		return widget.Empty("Each file that you save from this replica is listed here, with its hash.")
	}
	column := widget.Column()
	for _, e := range slices.Backward(exports) {
		about := widget.Hint(day.Clock(e.At) + " · " + e.What + " · " + widget.FileSize(e.Size))
		column.Add(widget.Column(widget.Text(e.Path), about, widget.Mono(e.SHA256.String()), widget.Separator()))
	}
	return widget.Scroll(column)
}

// SaveReport asks where to write the review's report, and writes it.
func SaveReport(env screen.Env) {
	v, final := env.View, widget.NewCheck("This is the final report", false, nil)
	options := widget.Column(final, widget.Hint("Otherwise each page is marked as a draft. "+
		"Both list whatever is still undisposed or unsigned."))
	env.Save(screen.File{Title: "Write the report", Name: env.DatedName("review-report"), Options: options,
		Formats: []document.Format{document.PDF, document.DOCX, document.XLSX},
		Prepare: func() (screen.Saver, error) {
			isFinal := final.Checked
			return func(ctx context.Context, path string, progress replica.Progress) (papers.Export, error) {
				checked, err := env.Review.Check(ctx, v, nil, progress)
				if err != nil {
					return papers.Export{}, err
				}
				return checked.Report(ctx, path, isFinal)
			}, nil
		}})
}

// BackUp asks where to save an encrypted copy of the working papers, and saves it.
func BackUp(env screen.Env) {
	passphrase := screen.AskTwice("A passphrase for the backup", "The passphrase again", "")
	env.Save(screen.File{Title: "Back up the working papers", Name: "working-papers.age", Options: passphrase.Object,
		Prepare: func() (screen.Saver, error) {
			typed, err := passphrase.Text()
			return func(ctx context.Context, path string, _ replica.Progress) (papers.Export, error) {
				return env.Review.BackUpPapers(ctx, path, typed)
			}, err
		}})
}

func (s *Screen) restore() {
	file, passphrase := s.PathField(window.File), widget.NewPassword()
	body := widget.Column(widget.Field("The backup", file.Object, "Its papers are added to yours. Nothing is removed."),
		widget.Field("Its passphrase", passphrase))
	s.Ask("Restore working papers", 560, body, "Restore", func(d *window.Dialog) {
		path, typed := file.Path(), passphrase.Text
		restore := func(backup io.Reader) (int, error) { return s.Review.Papers.Restore(backup, typed) }
		window.Finish(d, func(context.Context) (int, error) { return window.ReadFile(path, restore) }, func(added int) {
			s.Announce("Restored " + widget.Count(added, "paper") + ".")
			s.Reload(nil) // The period may have changed.
		})
	})
}

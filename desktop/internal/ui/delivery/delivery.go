// Package delivery holds the dialogs that take in a firm's files: choosing them, a
// preview in which columns and words are mapped, and sealing.
package delivery

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/intake"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/sync/replica"
)

// A Flow is one delivery on its way in. The first and the later ones differ only in these fields.
type Flow struct {
	*window.Window
	Title string
	// First means that the firm has yet to be named.
	First bool
	Read  func(context.Context, intake.Handover, replica.Progress) (*intake.Draft, error)
	// Seal is called with the preview still open.
	Seal func(preview *window.Dialog, h intake.Handover, draft *intake.Draft)

	handover intake.Handover
}

// Start asks for the files, beginning with any that are given.
func (f *Flow) Start(paths ...string) {
	path, chosen := f.PathField(window.FileOrFolder), widget.Column()
	list := func(more []string) {
		paths = slices.Compact(append(paths, more...))
		chosen.Objects = nil
		for _, p := range paths[:min(len(paths), mostListed)] {
			chosen.Add(widget.Clipped("+ " + filepath.Base(p)))
		}
		if len(paths) > mostListed {
			chosen.Add(widget.Muted("and " + widget.Number(len(paths)-mostListed) + " more"))
		}
		chosen.Refresh()
	}
	list(nil)
	name, frn, giver := widget.NewEntry("", ""), widget.NewEntry("", "6 or 7 digits"), widget.NewEntry("", "")
	from, to := widget.NewDateEntry(""), widget.NewDateEntry("")
	body := widget.Column(widget.Field("The firm's folder or file", path.Object,
		"Or drop files and folders on this window. Spreadsheets are read, and every file is kept whole."), chosen)
	if f.First {
		body.Add(widget.Across([]float32{2, 1}, widget.Field("The firm's name", name), widget.Field("Its FRN", frn)))
	}
	body.Add(widget.Field("Who gave you the files", giver))
	body.Add(widget.SideBySide(widget.Field("The firm states its registers whole from", from), widget.Field("To", to)))
	body.Add(widget.Hint("Leave the dates empty if it has not said so. Within them, a missing review or response is " +
		"an exception."))
	d := f.Ask(f.Title, 680, body, "Preview", func(d *window.Dialog) {
		h := &f.handover
		h.Paths, h.FirmName, h.FRN, h.From = slices.Clone(paths), name.Text, frn.Text, giver.Text
		if typed := path.Path(); typed != "" {
			h.Paths = append(h.Paths, typed)
		}
		var fromErr, toErr error
		h.Covers.From, fromErr = widget.ParseDate(strings.TrimSpace(from.Text))
		h.Covers.To, toErr = widget.ParseDate(strings.TrimSpace(to.Text))
		if h.Paths == nil {
			d.Fail(errors.New("choose the firm's folder, or drop its files here"))
		} else if err := errors.Join(fromErr, toErr); err != nil {
			d.Fail(err)
		} else {
			f.read(d, func() {})
		}
	})
	d.OnDrop = func(more []string) {
		list(more)
		d.Fit()
	}
}

const mostListed = 4

// read reads the files with the mapping as it now stands, and shows the preview once leave has run.
func (f *Flow) read(from *window.Dialog, leave func()) {
	h := f.handover
	window.Run(from, func(ctx context.Context) (*intake.Draft, error) {
		return f.Read(ctx, h, from.Progress)
	}, func(draft *intake.Draft, err error) {
		if err != nil {
			from.Fail(err)
			return
		}
		leave()
		f.preview(draft)
	})
}

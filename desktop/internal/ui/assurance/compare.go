package assurance

import (
	"context"
	"errors"

	"example.com/counterfoil/desktop/internal/compare"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

// Compare is the screen that sets this replica beside another, or beside a pack.
type Compare struct {
	screen.Env
	// FreshSync makes another replica from the same server.
	FreshSync func()

	other  string
	result *compare.Result
}

var relationTones = map[compare.Relation]view.Tone{compare.Parted: view.Bad, compare.Unrelated: view.Warn,
	compare.Same: view.Good, compare.OursExtends: view.Good, compare.TheirsExtends: view.Good}

// Draw implements [screen.Screen].
func (c *Compare) Draw(keys *screen.Keys) widget.Object {
	keys.Create = c.choose
	fresh := widget.NewButton("Fresh sync beside it…", c.FreshSync)
	fresh.Hidden = !c.Connection.HasServer
	top, result := widget.Toolbar(screen.ComparePage, nil, fresh, widget.Primary("Compare with…", c.choose)), c.result
	if result == nil {
		return widget.Page(top, widget.Empty(widget.If(c.View.State.Status == replica.Diverged,
			"To see what the firm rewrote, make a fresh sync beside this replica, "+
				"which fetches the server's new history. Then compare with that folder.",
			"Choose another replica or a pack, to see whether one extends the other or, "+
				"if not, where they part and which records differ.")))
	}
	grid := widget.NewGrid(widget.Col("Record", 1), widget.Col("Kind", 108), widget.Col("Difference", 128))
	pane := widget.Stack()
	grid.OnChosen = func(i int) { widget.Fill(pane, c.difference(result.Differences[i])) }
	grid.Set(len(result.Differences), 0, func(i int) []view.Cell {
		d := result.Differences[i]
		cells := widget.Cells(d.Title, record.Label(d.Kind), record.Label(d.How))
		if kind := record.Lookup(d.Kind); kind != nil {
			cells[1].Text = kind.Label
		}
		if result.Relation == compare.Parted && (d.How == compare.Changed || d.How == compare.Rewritten) {
			cells[2].Tone = view.Bad
		}
		return cells
	}, "No record differs.")
	keys.Grid = grid
	verdict := widget.Notice(relationTones[result.Relation],
		result.Summary()+"\nOurs is this replica. Theirs is "+c.other+".")
	panes := widget.Panes([]float32{1, 1.2}, widget.Card(grid), widget.Card(pane))
	return widget.Page(widget.Column(top, widget.Inset(3, 0, verdict)), panes)
}

func (c *Compare) difference(d compare.Difference) widget.Object {
	column := widget.Column(widget.If[widget.Object](d.How == compare.OnlyTheirs,
		widget.Muted("See entry "+widget.Number(d.Seq)+" of their log."), c.EntryLink("Our entry ", d.Seq)))
	if len(d.Changes) > 0 {
		column.Add(screen.ChangeTable("Ours", "Theirs", d.Changes))
	}
	return widget.Page(widget.Heading(d.Title), widget.Scroll(column))
}

func (c *Compare) choose() {
	fields := screen.NewPackFields(c.Window, "Another replica's folder, or a pack")
	c.Ask("Compare with", 600, fields.Object, "Compare", func(d *window.Dialog) {
		path, passphrase, openPack := fields.File.Path(), fields.Passphrase.Text, fields.Opener()
		latest := c.Latest
		window.Finish(d, func(ctx context.Context) (compare.Result, error) {
			ours, err := c.Review.Verified(ctx, latest, d.Progress)
			if err != nil {
				return compare.Result{}, err
			} else if vault.Exists(path) {
				return withReplica(ctx, ours, path, passphrase, d.Progress)
			}
			return withPack(ctx, ours, openPack)
		}, func(result compare.Result) {
			c.other, c.result = path, &result
			c.Redraw(screen.ComparePage)
		})
	})
}

func withReplica(
	ctx context.Context, ours *review.Verified, dir, passphrase string, progress replica.Progress,
) (none compare.Result, err error) {
	other, err := review.Open(dir, passphrase)
	if err != nil {
		return none, err
	}
	defer other.Close()
	var theirs *review.Verified
	v, err := other.View("")
	if err == nil {
		theirs, err = other.Verified(ctx, v, progress)
	}
	if err != nil {
		// The error is not wrapped: any damage is the other replica's, and must not close this one.
		return none, errors.New(dir + ": " + err.Error())
	}
	return review.Compare(ctx, ours.Side(), theirs.Side())
}

func withPack(ctx context.Context, ours *review.Verified, open screen.Reader[*pack.Pack]) (none compare.Result, err error) {
	p, err := open(ctx)
	if err != nil {
		return none, err
	}
	defer p.Close()
	state := ours.View().State
	theirs, err := review.PackSide(ctx, p, state.Key, state.Settings.AcceptLoss)
	if err != nil {
		return none, err
	}
	return review.Compare(ctx, ours.Side(), theirs)
}

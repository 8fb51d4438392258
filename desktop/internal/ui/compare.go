package ui

import (
	"context"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"example.com/counterfoil/desktop/internal/compare"
	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/desktop/internal/workspace"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

// A compareScreen sets this replica beside another, or beside a pack.
type compareScreen struct {
	*session
	other  string
	result *compare.Result
}

func (c *compareScreen) draw() fyne.CanvasObject {
	tools := []fyne.CanvasObject{look.Primary("Compare with…", c.choose)}
	if c.ws.HasServer() {
		tools = append([]fyne.CanvasObject{look.NewButton("Fresh sync beside it…", func() { c.another().connect(c.ws) })}, tools...)
	}
	c.page.keys = commands{create: c.choose}
	top := toolbar(comparePage, nil, tools...)
	if c.result == nil {
		text := "Choose another replica or a pack, to see whether one extends the other or, if not, where they part and which records differ."
		if c.view.State.Status == replica.Diverged {
			text = "To see what the firm rewrote, make a fresh sync beside this replica, which fetches the server's new history. Then compare with that folder."
		}
		return container.NewBorder(top, nil, nil, nil, look.Empty(text))
	}
	result := c.result
	tone := map[compare.Relation]view.Tone{compare.Parted: view.Bad, compare.Unrelated: view.Warn, compare.Same: view.Good, compare.OursExtends: view.Good, compare.TheirsExtends: view.Good}
	verdict := look.Spaced(top, look.Notice(tone[result.Relation], result.Summary()+"\nOurs is this replica. Theirs is "+c.other+"."))
	grid, pane := look.NewGrid(look.Head{Label: "Record", Weight: 1}, look.Head{Label: "Kind", Weight: 108}, look.Head{Label: "Difference", Weight: 128}), container.NewStack()
	grid.OnChosen = func(i int) { look.Fill(pane, c.difference(result.Differences[i])) }
	grid.Set(len(result.Differences), -1, func(i int) []view.Cell {
		d := result.Differences[i]
		kind := record.Label(d.Kind)
		if k := record.Lookup(d.Kind); k != nil {
			kind = k.Label
		}
		conflict := result.Relation == compare.Parted && (d.How == compare.Changed || d.How == compare.Rewritten)
		return []view.Cell{{Text: d.Title}, {Text: kind}, {Text: record.Label(d.How), Tone: either(conflict, view.Bad, view.Neutral)}}
	}, "No record differs.")
	grid.Choose(0)
	c.page.keys.grid = grid
	return container.NewBorder(look.Inset(3, 0, verdict), nil, nil, nil, look.Panes([]float32{1, 1.2}, look.Card(grid), look.Card(pane)))
}

func (c *compareScreen) difference(d compare.Difference) fyne.CanvasObject {
	column := look.Column(look.Muted(fmt.Sprintf("See entry %s of their log.", count(d.Seq, ""))))
	if d.How != compare.OnlyTheirs {
		column = look.Column(c.entryLink("Entry "+count(d.Seq, "")+" of ours", d.Seq))
	}
	if len(d.Changes) > 0 {
		column.Add(changeTable("Ours", "Theirs", d.Changes))
	}
	return container.NewBorder(look.Heading(d.Title), nil, nil, nil, look.Scroll(column))
}

func (c *compareScreen) choose() {
	fields := c.packFields("Another replica's folder, or a pack")
	c.ask("Compare with", 600, fields.object, "Compare", func(m *modal) {
		path, passphrase, openPack := fields.file.path(), fields.passphrase.Text, fields.opener()
		var result compare.Result
		m.finish(func(ctx context.Context, progress replica.Progress) (err error) {
			var theirs compare.Side
			if err := c.awaitCheck(ctx); err != nil {
				return err
			}
			if vault.Exists(path) {
				other, err := workspace.Open(path, passphrase)
				if err != nil {
					return err
				}
				defer other.Close()
				if err := other.Replica.Check(ctx, progress); err != nil {
					return fmt.Errorf("%s: %v", path, err) //nolint:errorlint // The damage is the other replica's, and must not close this one.
				}
				theirs = compare.OfReplica(other.Replica)
			} else {
				p, err := openPack()
				if err != nil {
					return err
				}
				defer p.Close()
				state := c.ws.Replica.State()
				if theirs, err = compare.OfPack(ctx, p, state.Key, state.Settings.AcceptLoss...); err != nil {
					return err
				}
			}
			result, err = compare.Compare(ctx, compare.OfReplica(c.ws.Replica), theirs)
			return err
		}, func() {
			c.other, c.result = path, &result
			c.revisit(comparePage)
		})
	})
}

package ui

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
	"github.com/go-json-experiment/json"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// inSight bounds a history or a timeline. The audit log has the rest.
const inSight = 150

func (d *detail) history() fyne.CanvasObject {
	v, r := d.view, d.record
	return later(d.Window, func(context.Context) ([]view.Version, error) { return v.History(record.KindOf(r), r.Base().ID) }, func(versions []view.Version) fyne.CanvasObject {
		column := look.Column()
		slices.Reverse(versions)
		for _, version := range versions[:min(len(versions), inSight)] {
			column.Add(d.lineSpot(version.Line, version.Class.Label, strings.TrimSuffix("by "+version.Who+", "+version.Authority(), ", ")))
			if version.Erased() {
				column.Add(look.Muted("This version has been lawfully erased."))
			}
			column.Objects = append(column.Objects, d.fields(version.Facts.Values(), "file.name", "file.sha256", "file.size")...)
			for _, change := range version.Changes {
				column.Add(look.Pair(change.Label, look.Text(change.String())))
			}
		}
		return look.Scroll(d.withRest(column, len(versions) > inSight, replica.Filter{SubjectType: record.KindOf(r).Name, Subject: r.Base().ID}))
	})
}

func (s *session) withRest(column *fyne.Container, more bool, f replica.Filter) fyne.CanvasObject {
	if more {
		column.Add(look.Link("Earlier entries are in the audit log", func() { s.openLog(f) }))
	}
	return column
}

// lines shows the newest of a filter's entries.
func (s *session) lines(f replica.Filter, ifNone string) fyne.CanvasObject {
	v := s.view
	f.NewestFirst = true
	return later(s.Window, func(context.Context) ([]view.Line, error) { return v.Lines(f, inSight) }, func(lines []view.Line) fyne.CanvasObject {
		if len(lines) == 0 {
			return look.Empty(ifNone)
		}
		column := look.Column()
		for _, line := range lines {
			column.Objects = append(column.Objects, s.lineSpot(line, line.What, strings.TrimPrefix(line.Subject+" · "+line.Who, " · ")))
		}
		return look.Scroll(s.withRest(column, len(lines) == inSight, f))
	})
}

// lineSpot is an entry in two lines, which opens it.
func (s *session) lineSpot(line view.Line, first, second string) fyne.CanvasObject {
	return look.NewHotspot(first, fyne.NewSize(0, 45), func(p *look.Pen) {
		p.Fill(look.Rule, 1, 4, 0, p.Width-8, 1, 0)
		p.Write(first, look.Type{Bold: true}, 6, 15, p.Width-126)
		p.Write(day.Clock(line.Parsed.At), look.Caption(fyne.TextAlignTrailing), p.Width-120, 15, 114)
		p.Write(second, look.Type{Colour: look.Dim, Size: 12}, 6, 33, p.Width-76)
		p.Write("#"+evidence.Number(line.Parsed.Seq), look.Type{Colour: look.Accent, Size: 11, Align: fyne.TextAlignTrailing}, p.Width-72, 33, 66)
	}, func() { s.showEntry(line.Parsed.Seq) })
}

func (s *session) entryLink(text string, seq int64) fyne.CanvasObject {
	return look.Link(text, func() { s.showEntry(seq) })
}

// showEntry opens any verified entry, even one after the date in view.
func (s *session) showEntry(seq int64) {
	v := s.latest
	var version view.Version
	s.background(func(context.Context) (err error) {
		version, err = v.Version(seq)
		return err
	}, func(err error) {
		if err != nil {
			s.tell("Entry "+evidence.Number(seq), s.explain(err))
		} else if s.view != nil {
			s.dialog("Entry "+evidence.Number(seq)+": "+version.What, 720, s.entry(version))
		}
	})
}

// entry shows who did what, under which step-up, and the record before and after.
func (s *session) entry(version view.Version) fyne.CanvasObject {
	e, seq := version.Parsed, version.Parsed.Seq
	column := look.Column(look.Fact("When", day.Clock(e.At)), look.Fact("Who", strings.TrimSuffix(version.Who+" · "+record.Label(e.ActorRole), " · System")))
	if target := s.view.Subject(e.SubjectType, e.SubjectID); target != nil {
		column.Add(look.Pair("Record", look.Link(version.Subject, func() { s.openRecord(target) })))
	}
	if e.StepUpSeq != evidence.NoSeq {
		column.Add(look.Pair("Stepped up in", s.entryLink("Entry "+evidence.Number(e.StepUpSeq), e.StepUpSeq)))
	}
	var client evidence.Client
	if json.Unmarshal(version.Client, &client) == nil {
		column.Add(look.Fact("From", client.IP+" · "+client.UserAgent))
	} else if !e.ClientHash.IsZero() {
		column.Add(look.Fact("From", "Lawfully erased"))
	}
	column.Add(look.Fact("Class", record.Label(version.Class.Category)+" · "+record.Label(version.Class.Severity)))
	column.Objects = append(column.Objects, s.fields(version.Facts.Values())...)
	if version.Erased() {
		column.Add(look.Notice(view.Neutral, "This entry's body has been lawfully erased. The event itself stays, and still verifies."))
	}
	if len(version.Changes) > 0 {
		column.Add(changeTable("Before", "After", version.Changes))
	}
	column.Add(look.Pair("Hash", look.Mono(version.Hash.String())))
	v := s.latest
	column.Add(buttons(
		look.NewButton("Raw form", func() {
			s.dialog("The bytes that were hashed", 760, look.Mono(string(bytes.ReplaceAll(version.AppendLines(nil), []byte("\n"), []byte("\n\n")))))
		}),
		look.NewButton("Save a proof…", func() { s.prove(seq) }),
		look.NewButton("Raise a finding…", func() {
			s.newFinding(papers.Finding{}, func() (papers.Pin, error) { return papers.PinEntry(v, seq) })
		})))
	return column
}

func changeTable(before, after string, changes []view.Change) fyne.CanvasObject {
	weights := []float32{0.8, 1, 1}
	if !slices.ContainsFunc(changes, func(c view.Change) bool { return c.Before != "" }) {
		weights = []float32{158, 64, 1}
	}
	table := look.Column(look.Across(weights, look.Section("Field"), look.Section(before), look.Section(after)))
	for _, change := range changes {
		table.Add(widget.NewSeparator())
		table.Add(look.Across(weights, look.Muted(change.Label), look.Text(orDash(change.Before)), look.Text(orDash(change.After))))
	}
	return look.Inset(6, 0, table)
}

func (s *session) prove(seq int64) {
	s.saveBytes("Save a proof of entry "+evidence.Number(seq), fmt.Sprintf("entry-%d.tlog-proof", seq), func(ctx context.Context) ([]byte, error) {
		proof, err := s.ws.Replica.Prove(ctx, seq)
		return proof.Text(), err
	})
}

package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

type showCommand struct {
	First string `arg:"" name:"kind" help:"The record's kind, which may be left out."`
	ID    string `arg:"" optional:"" help:"An entry's number; or a record's id, the start or end of it, or its name."`
	viewFlags
	Raw        bool   `xor:"part" help:"Print the entry's three lines of JSON. With --out, write their exact bytes."`
	Attachment string `xor:"part" placeholder:"NAME" help:"Save the attachment with this name, or whose hash begins so, to --out."`
	outFlags
}

func (showCommand) Help() string {
	return example("show breach 5c1e09af --replica review", "show 4812 --replica review --raw",
		"show 5c1e09af --replica review --attachment letter.pdf --out letter.pdf")
}

func (s *showCommand) Run(c *console) error {
	if s.Out != "" && !s.Raw && s.Attachment == "" {
		return misusef("--out goes with --attachment or --raw")
	} else if s.Out != "" || s.Attachment != "" {
		if err := s.settle(""); err != nil {
			return err
		}
	}
	return c.read(s.viewFlags, func(r reading) error {
		kind, name := optionalFirst(s.First, s.ID)
		found, err := locate(r.view, kind, name)
		if err != nil {
			return err
		}
		version, err := r.view.Version(found.seq)
		switch {
		case err != nil:
			return err
		case s.Attachment != "":
			return s.save(c, r, version.Parsed.Seq, version.Attachments)
		case s.Raw:
			return s.raw(c, r, version.Checked)
		case found.record != nil:
			return c.showRecord(r.view, found)
		}
		c.showEntry(r.view, version)
		return nil
	})
}

func (s *showCommand) raw(c *console, r reading, entry evidence.Checked) error {
	lines := entry.AppendLines(nil)
	if s.Out != "" {
		return c.wrote(r.SaveEntry(c.ctx, s.Out, entry))
	}
	if c.emit(partsOf(entry.Entry)); !c.json {
		for line := range bytes.Lines(lines) {
			c.sayJSON(bytes.TrimSuffix(line, []byte("\n")))
		}
	}
	return nil
}

func (s *showCommand) save(c *console, r reading, seq int64, files []evidence.Attachment) error {
	var listed []string
	var fitting []evidence.Attachment
	for _, file := range files {
		listed = append(listed, fmt.Sprintf("%s (%.12s)", file.Name, file.SHA256))
		if file.Name == s.Attachment || len(s.Attachment) >= minIDPart &&
			strings.HasPrefix(file.SHA256.String(), s.Attachment) {
			fitting = append(fitting, file)
		}
	}
	if len(fitting) == 0 || slices.ContainsFunc(fitting,
		func(file evidence.Attachment) bool { return file.SHA256 != fitting[0].SHA256 }) {
		return advise(misusef("%.80q does not name one attachment", s.Attachment), "Choose by name or hash from: %s.",
			cmp.Or(strings.Join(listed, ", "), "none"))
	}
	return c.wrote(r.SaveCopy(c.ctx, s.Out, r.view, review.Document{Attachment: fitting[0], Seq: seq}))
}

type change struct {
	Field  string `json:"field"`
	Before string `json:"before"`
	After  string `json:"after"`
}

// A shownVersion is an entry with what it changed, for JSON.
type shownVersion struct {
	api.AuditItem
	StepUpSeq *int64   `json:"stepUpSeq"`
	Changes   []change `json:"changes"`
	// Signature says whose word an act is, and SignedIn is its countersignature's entry.
	Signature string `json:"signature,omitzero"`
	SignedIn  int64  `json:"signedIn,omitzero"`
}

func shown(version view.Version) shownVersion {
	return shownVersion{auditItem(version.Line), optionalSeq(version.Parsed.StepUpSeq), changesOf(version.Changes),
		version.Signature.Text, version.Signature.Seq}
}

func changesOf(changes []view.Change) (all []change) {
	for _, each := range changes {
		all = append(all, change{each.Label, each.Before, each.After})
	}
	return all
}

func (c *console) showRecord(v *view.View, found place) error {
	r, kind := found.record, record.KindOf(found.record)
	history, err := v.History(kind, r.Base().ID)
	if err != nil {
		return err
	}
	c.say("%s: %s", kind.Label, v.Title(r))
	from := v.Provenance(r)
	c.facts(append(valueFacts(record.Values(r), v.Name), view.RowFacts(from)...)...)
	if what, by := v.Due(r); by != "" {
		c.say("Next: %s, by %s", what, v.Deadline(by).Text)
	}
	c.heading("History")
	versions := make([]shownVersion, len(history))
	for i, version := range history {
		versions[i] = shown(version)
		c.sayVersion(v, version)
	}
	c.emit(struct {
		Kind    string            `json:"kind"`
		Seq     int64             `json:"seq"`
		Record  record.Record     `json:"record"`
		From    record.Provenance `json:"from,omitzero"`
		History []shownVersion    `json:"history"`
	}{kind.Route, found.seq, r, from, versions})
	return nil
}

func (c *console) showEntry(v *view.View, version view.Version) {
	c.emit(shown(version))
	c.sayVersion(v, version)
	e := &version.Parsed
	c.heading("Evidence")
	c.facts(fact("Action", e.Action), fact("Role", record.Label(e.ActorRole)), fact("Subject", version.Subject),
		fact("Subject's id", e.SubjectID.String()), fact("AR", v.Name(record.ARs.Name, e.ARID)),
		fact("Hash", version.Hash.String()))
}

func (c *console) sayVersion(v *view.View, version view.Version) {
	e := &version.Parsed
	c.say("Entry %s, %s. %s, by %s", evidence.Number(e.Seq), day.Clock(e.At), version.What,
		strings.TrimSuffix(version.WhoAs()+", "+version.Authority(), ", "))
	if version.Signature.Text != "" {
		c.say("  %s.", version.Signature.Text)
	}
	if version.Absence != "" {
		c.say("  %s", version.Absence)
	}
	c.facts(append(valueFacts(version.Said(), v.Name), changeFacts(version.Changes)...)...)
}

func changeFacts(changes []view.Change) (facts []document.Fact) {
	for _, each := range changes {
		facts = append(facts, fact(each.Label, each.String()))
	}
	return facts
}

func valueFacts(values []record.Value, name record.Namer) (facts []document.Fact) {
	for _, value := range values {
		if !value.IsBlank() || value.Type == record.Money && value.Input() != "" || value.NotSupplied() {
			facts = append(facts, fact(value.Label, value.Show(name)))
		}
	}
	return facts
}

func (c *console) sayValues(values []record.Value, name record.Namer) {
	c.facts(valueFacts(values, name)...)
}

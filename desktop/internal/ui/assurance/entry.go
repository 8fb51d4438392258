package assurance

import (
	"context"
	"fmt"
	"strings"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// ShowEntry shows an entry in a dialog.
func ShowEntry(env screen.Env, seq int64) {
	latest, title := env.Latest, "Entry "+widget.Number(seq)
	read := func(context.Context) (view.Version, error) { return latest.Version(seq) }
	window.Go(env.Window, read, func(version view.Version, err error) {
		if err != nil {
			env.Tell(title, env.Explain(err))
		} else if env.View != nil {
			env.Dialog(title+": "+version.What, 720, drawEntry(env, version))
		}
	})
}

// drawEntry shows who did what, under which step-up, and the record before and after.
func drawEntry(env screen.Env, version view.Version) widget.Object {
	e := version.Parsed
	who := strings.TrimSuffix(version.Who()+" · "+record.Label(e.ActorRole), " · System")
	column := widget.Column(widget.Fact("When", day.Clock(e.At)), widget.Fact("Who", who))
	if subject, found := env.View.Outline(record.Lookup(e.SubjectType), e.SubjectID); found {
		column.Add(widget.Pair("Record", env.RecordLink(version.Subject, subject.Ref)))
	}
	if e.StepUpSeq != evidence.NoSeq {
		column.Add(widget.Pair("Stepped up in", env.EntryLink("Entry ", e.StepUpSeq)))
	}
	if signature := version.Signature; signature.Seq != 0 {
		column.Add(widget.Pair("Whose word", env.EntryLink(signature.Text+", in entry ", signature.Seq)))
	} else if signature.Text != "" {
		column.Add(widget.Fact("Whose word", signature.Text))
	}
	var from evidence.Client
	if err := json.Unmarshal(version.Client, &from); err == nil {
		column.Add(widget.Fact("From", from.IP+" · "+from.UserAgent))
	} else if !e.ClientHash.IsZero() {
		column.Add(widget.Fact("From", widget.If(env.Latest.State.Log.LostEntry(e.Seq), "Lost by the firm", "Lawfully erased")))
	}
	column.Add(widget.Fact("Class", record.Label(version.Class.Category)+" · "+record.Label(version.Class.Severity)))
	column.Add(widget.Column(env.Fields(version.Said())...))
	if version.Absence != "" {
		column.Add(widget.Notice(view.Neutral, version.Absence+" The event itself stays, and still verifies."))
	}
	if len(version.Changes) > 0 {
		column.Add(screen.ChangeTable("Before", "After", version.Changes))
	}
	showRaw := func() {
		lines := strings.ReplaceAll(string(version.AppendLines(nil)), "\n", "\n\n")
		env.Dialog("The bytes that were hashed", 760, widget.Mono(lines))
	}
	column.Add(widget.Pair("Hash", widget.Mono(version.Hash.String())))
	column.Add(widget.Buttons(widget.NewButton("Raw form", showRaw),
		widget.NewButton("Save a proof…", func() { saveProof(env, e.Seq) }),
		widget.NewButton("Raise a finding…", func() { workpapers.EditFinding(env, papers.Finding{}, e.Seq) })))
	return column
}

func saveProof(env screen.Env, seq int64) {
	title, name := "Save a proof of entry "+widget.Number(seq), fmt.Sprintf("entry-%d.tlog-proof", seq)
	prove := func(ctx context.Context, v *review.Verified, path string) (papers.Export, error) {
		return v.SaveProof(ctx, path, seq)
	}
	env.SaveWith(title, name, nil, env.Verified(prove))
}

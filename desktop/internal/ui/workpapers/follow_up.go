package workpapers

import (
	"errors"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/widget"
)

// followUpForm asks for the rest of a finding, from its rule to its closure. read copies the answers into one.
func followUpForm(f papers.Finding) (form widget.Object, read func(*papers.Finding) error) {
	rule, cause, harm := widget.NewTextArea(f.Rule, 3), widget.NewTextArea(f.Cause, 3), widget.NewTextArea(f.Harm, 3)
	response, retest := widget.NewTextArea(f.Response, 2), widget.NewTextArea(f.Retest, 2)
	owner, due, closed := widget.NewEntry(f.Owner, ""), widget.NewDateEntry(f.Due), widget.NewDateEntry(f.Closed)
	reportable := widget.NewCheck("The FCA must be told", f.Reportable, nil)
	form = widget.Column(
		widget.SideBySide(widget.Field("The rule", rule), widget.Field("The cause", cause), widget.Field("The harm", harm)),
		widget.SideBySide(widget.Field("The firm's response", response), widget.Field("How you retested it", retest)),
		widget.SideBySide(widget.Field("Owner", owner), widget.Field("Due", due), widget.Field("Closed on", closed),
			widget.Field("", reportable)))
	return form, func(f *papers.Finding) error {
		var dueErr, closedErr error
		f.Rule, f.Cause, f.Harm, f.Reportable = rule.Text, cause.Text, harm.Text, reportable.Checked
		f.Response, f.Owner, f.Retest = response.Text, owner.Text, retest.Text
		f.Due, dueErr = widget.ParseDate(due.Text)
		f.Closed, closedErr = widget.ParseDate(closed.Text)
		return errors.Join(dueErr, closedErr)
	}
}

package review

import (
	"context"
	"slices"
	"time"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// CheckToShow is [Review.Check] for a screen. If nothing that the checks test has changed since they
// last ran, it returns that run, with the earlier view that it verified. Reports and seals use
// [Review.Check], so that they cover the log to its end.
func (r *Review) CheckToShow(ctx context.Context, v *view.View, progress replica.Progress) (*Checked, error) {
	if last, err := r.recall(ctx, v); last != nil || err != nil {
		return last, err
	}
	defer collectOften()()
	return r.Check(ctx, v, nil, progress)
}

// recall returns the last run of the checks if its verdicts still stand, and otherwise nil.
func (r *Review) recall(ctx context.Context, v *view.View) (*Checked, error) {
	options, err := r.Options(nil)
	if err != nil {
		return nil, err
	}
	release, err := r.memory.take(ctx)
	if err != nil {
		return nil, err
	}
	defer release()
	latest, err := r.View("")
	if err != nil {
		return nil, err
	}
	last := r.memory.checked
	if last == nil || r.memory.verified == nil || !last.ranWith(options) {
		return nil, nil
	}
	was := last.view
	if was.AsOf != v.AsOf || was.Today() != v.Today() || v.Now.Before(was.Now) ||
		was.State.Revision != latest.State.Revision || last.missesICODeadline(v) {
		return nil, nil
	}
	for entry, err := range latest.Log.Entries(replica.Filter{From: was.State.Size()}) {
		if err != nil || !onlyLooks(entry) {
			return nil, err
		}
	}
	return last, nil
}

// looking are the actions that a log gains while people only read it.
var looking = []string{record.ActionSignIn, record.ActionSignOut, record.ActionRead, record.ActionAuditRead,
	record.ActionSync, evidence.ActionHeartbeat, evidence.ActionTimestamp}

// onlyLooks reports whether an entry is one that no check tests. A record under one of those actions is tested.
func onlyLooks(entry evidence.Checked) bool {
	if !slices.Contains(looking, entry.Parsed.Action) || entry.Parsed.AboutRecord() ||
		entry.Parsed.StepUpSeq != evidence.NoSeq {
		return false
	}
	body, err := evidence.ParseBody(entry.Body)
	return entry.Body == nil || err == nil && body.Record == nil
}

// missesICODeadline reports whether a notice to the ICO fell due after the run, and by the time of v.
// Every other deadline is a day.
func (c *Checked) missesICODeadline(v *view.View) bool {
	allowed := record.ICOHours
	if hours, set := c.Options.Thresholds["ico-notice-hours"]; set {
		allowed = hours
	}
	before := time.Duration(-allowed) * time.Hour
	return v.LearntOfDataBreach(c.view.Now.Add(before), v.Now.Add(before))
}

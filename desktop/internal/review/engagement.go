package review

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/shared/evidence"
)

// Work is how far the engagement has got.
type Work struct {
	*papers.Contents
	// Results are the checks', and Matters are the exceptions and leads among them.
	Results checks.Results
	Matters []papers.Matter
	Left    []papers.Task
}

// Work sets the working papers beside these results.
func (c *Checked) Work() (*Work, error) {
	contents, err := c.review.Papers.Read()
	if err != nil {
		return nil, err
	}
	ids := c.matterIDs.Load()
	if ids == nil {
		read, err := papers.MatterIDs(c.view.Log, c.Results)
		if err != nil {
			return nil, err
		}
		ids = &read
		c.matterIDs.Store(ids)
	}
	matters := contents.MattersWith(*ids, c.Results)
	return &Work{contents, c.Results, matters, contents.ToDo(matters)}, nil
}

// WorkOn is [Checked.Work] for only some checks' results, or some ARs'. It does not list what is left to do.
func (c *Checked) WorkOn(some checks.Results) (*Work, error) {
	contents, err := c.review.Papers.Read()
	if err != nil {
		return nil, err
	}
	matters, err := contents.Matters(c.view.Log, some)
	return &Work{Contents: contents, Results: some, Matters: matters}, err
}

// Dispose gives one ruling on some of these results. If that takes them into a finding
// and names none, it begins one under the title given.
func (c *Checked) Dispose(ruling papers.Ruling, title string, matters ...papers.Matter) error {
	if len(matters) == 0 {
		return errors.New("choose at least one exception or lead")
	}
	if ruling.Decision != papers.IntoFinding || ruling.Finding != uuid.Nil {
		return c.review.Papers.Dispose(ruling, matters...)
	}
	finding := papers.Draft(title, matters)
	var seqs []int64
	for _, m := range matters {
		seqs = append(seqs, m.Seqs...)
	}
	slices.Sort(seqs)
	seqs = slices.Compact(seqs)
	// Each disposition keeps all its own entries, however many the finding can cite.
	for _, seq := range seqs[:min(len(seqs), papers.MaxPins)] {
		pin, err := papers.PinEntry(c.view, seq)
		if err != nil {
			return err
		}
		finding.Pins = append(finding.Pins, pin)
	}
	return c.review.Papers.Raise(finding, ruling.Reason, matters...)
}

// Merged is what merging a colleague's papers did.
type Merged struct {
	Added int `json:"added"`
	// Conflicts counts all the papers that now have versions in conflict.
	Conflicts int `json:"conflicts"`
}

func (m Merged) String() string {
	text := "Added " + evidence.Count(m.Added, "item", "items") + "."
	if m.Conflicts > 0 {
		text += " " + evidence.Count(m.Conflicts, "paper has", "papers have") + " versions in conflict."
	}
	return text
}

// MergePapers adds the items in a colleague's backup.
func (r *Review) MergePapers(path, passphrase string) (m Merged, err error) {
	file, err := os.Open(path)
	if err != nil {
		return m, err
	}
	defer file.Close()
	if m.Added, err = r.Papers.Merge(file, passphrase); err != nil {
		return m, fmt.Errorf("merge %s: %w", path, err)
	}
	contents, err := r.Papers.Read()
	m.Conflicts = len(contents.Conflicts)
	return m, err
}

// SaveRequests writes the list of requests, for the firm.
func (r *Review) SaveRequests(ctx context.Context, path string) (papers.Export, error) {
	format, formatErr := document.FormatOf(path)
	contents, err := r.Papers.Read()
	if err := cmp.Or(formatErr, err); err != nil {
		return papers.Export{}, err
	}
	return r.writeDocument(ctx, path, format, report.Requests(contents, r.Papers.Now()))
}

package integrity

import (
	"fmt"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/inventory"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
)

// An Area is what a finding is about.
type Area string

// The areas.
const (
	InHead       Area = "head"
	InLog        Area = "log"
	InColumns    Area = "columns"
	InCheckpoint Area = "checkpoint"
	InRecords    Area = "record"
	InFiles      Area = "attachment"
	InCopy       Area = "copy"
	InWitness    Area = "witness"
)

// A Finding is one thing wrong. It names entries and records by number and id only.
type Finding struct {
	Area    Area      `json:"area"`
	Seq     *int64    `json:"seq,omitzero"`
	Subject uuid.UUID `json:"subjectId,omitzero"`
	Message string    `json:"message"`
}

// maxFindings bounds how many findings a report lists.
const maxFindings = 1000

// A Report is the outcome of a check.
type Report struct {
	Tenant    uuid.UUID `json:"tenantId"`
	Firm      string    `json:"firm"`
	CheckedAt time.Time `json:"checkedAt"`
	OK        bool      `json:"ok"`
	Entries   int64     `json:"entries"`
	Records   int       `json:"records"`
	Files     int       `json:"attachments"`
	// Copied is the number of entries that the durable copy was shown to hold.
	Copied int64 `json:"copied"`
	Losses int   `json:"losses"`
	// Failures counts the findings, of which only the first thousand are listed.
	Failures int       `json:"failures"`
	Findings []Finding `json:"findings"`
	// Stopped means that the firm takes no writes until the operator resumes them.
	Stopped bool `json:"stopped"`
	// Warnings are of witnesses and timestamp authorities that are failing. They fail no check.
	Warnings []string `json:"warnings,omitempty"`

	stops []store.Stop
	// unheld is the longest signed checkpoint that the log, though its head is genuine, does not hold.
	unheld evidence.Checkpoint
}

func (r *Report) add(f Finding) {
	r.Failures++
	if len(r.Findings) < maxFindings {
		r.Findings = append(r.Findings, f)
	}
}

func (r *Report) addf(area Area, format string, args ...any) {
	r.add(Finding{Area: area, Message: fmt.Sprintf(format, args...)})
}

func (r *Report) addFailure(area Area, lead string, f *evidence.Failure) {
	finding := Finding{Area: area, Message: lead + f.Message}
	if f.Seq != evidence.NoSeq {
		finding.Seq = &f.Seq
	}
	r.add(finding)
}

// addGaps names the parts and files that a log of genuine entries lacks.
func (r *Report) addGaps(parts, files Area, lead string, found inventory.Inventory, open inventory.Opener) error {
	for _, gap := range found.Withheld {
		r.add(Finding{Area: parts, Seq: &gap.From, Message: lead + Withheld(gap)})
	}
	bad, err := found.CheckFiles(open)
	for _, file := range bad {
		r.addFailure(files, lead, file.Failure)
	}
	return err
}

// Withheld says that the entries lack a part.
func Withheld(gap evidence.Range) string {
	if gap.From == gap.To {
		return fmt.Sprintf("Entry %s lacks a part, and no erasure accounts for that.", evidence.Number(gap.From))
	}
	return fmt.Sprintf("Entries %s to %s each lack a part, and no erasure accounts for that.",
		evidence.Number(gap.From), evidence.Number(gap.To))
}

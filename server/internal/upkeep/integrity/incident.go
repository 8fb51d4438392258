package integrity

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/metrics"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

var checks = metrics.Counter("integrity_checks_total", "Integrity checks of a firm, by result: passed or failed.", "result")

func init() {
	// The series is created at zero, since an alert on an increase does not fire for one that first appears at 1.
	checks.WithLabelValues("failed")
}

// Check examines the tenant and records the outcome: a failure opens an incident,
// and a pass closes one. A failed check is no error.
func (c Checker) Check(ctx context.Context, tenant uuid.UUID) (Report, error) {
	r, err := c.examine(ctx, tenant)
	// Files and the copy are outside the snapshot, so an erasure that lands meanwhile looks like a gap.
	if err == nil && !r.OK && r.only(InFiles, InCopy) {
		err = c.Writer.Store.Upkeep(ctx, tenant, func() error {
			r, err = c.examine(ctx, tenant)
			return err
		})
	}
	if err != nil {
		return r, err
	}
	c.stopIfForked(ctx, &r)
	if r.OK {
		checks.WithLabelValues("passed").Inc()
	} else {
		checks.WithLabelValues("failed").Inc()
		slog.Error("integrity incident", "tenant", tenant, "firm", r.Firm,
			"failures", r.Failures, "first", r.Findings[0].Message)
	}
	if err := c.Writer.Store.Run(ctx, store.Firm(tenant), r.save); err != nil || r.OK {
		return r, err
	}
	if err := c.emailIncident(ctx, r); err != nil {
		slog.Error("incident not emailed, and will be tried again", "tenant", tenant, "error", err)
	}
	return r, nil
}

// Run is [Checker.Check] as a job.
func (c Checker) Run(ctx context.Context, tenant uuid.UUID) error {
	_, err := c.Check(ctx, tenant)
	return err
}

// recheckAfter is how often a tenant with an open incident is checked again.
const recheckAfter = time.Hour

// RunIfSuspect checks a tenant whose log has refused a write, or whose incident is due another look.
func (c Checker) RunIfSuspect(ctx context.Context, tenant uuid.UUID) error {
	var due bool
	err := c.Writer.Store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		return tx.QueryRow(`SELECT EXISTS (SELECT FROM integrity_checks WHERE suspect OR NOT ok AND checked_at < $1)`,
			c.Writer.Store.Now().Add(-recheckAfter)).Scan(&due)
	})
	if err != nil || !due {
		return err
	}
	return c.Run(ctx, tenant)
}

func (r *Report) only(areas ...Area) bool {
	return !slices.ContainsFunc(r.Findings, func(f Finding) bool { return !slices.Contains(areas, f.Area) })
}

// summary is for every user of the firm, an AR's included, so it names no record.
func (r *Report) summary() string {
	what := "Its records may have been changed outside Counterfoil. Keep any copy that you hold."
	switch {
	case r.unheld.Size > 0:
		what = "Its database does not hold the log that it signed, as after a restore from a backup. " +
			"It takes no writes until its operator " +
			"restores the rest or admits the loss. Keep any copy that you hold."
	case r.only(InWitness):
		what = "A witness has cosigned a history that its log does not extend. Keep any copy that you hold."
	case r.only(InCopy):
		what = "The records are intact, but their durable copy is not."
	}
	return fmt.Sprintf("The server failed its integrity check on %s. %s", day.Clock(r.CheckedAt), what)
}

func (r *Report) save(tx *store.Tx) error {
	_, err := tx.Exec(`INSERT INTO integrity_checks (tenant_id, checked_at, entries, ok) VALUES ($1, $2, $3, $4)
		ON CONFLICT (tenant_id) DO UPDATE SET checked_at = $2, entries = $3, ok = $4, suspect = false`,
		r.Tenant, r.CheckedAt, r.Entries, r.OK)
	if err != nil {
		return err
	}
	if r.OK {
		_, err = tx.Exec(`UPDATE incidents SET closed_at = $1 WHERE closed_at IS NULL`, r.CheckedAt)
		return err
	}
	findings, err := json.Marshal(r.Findings)
	if err != nil {
		return err
	}
	// Findings in a new area are emailed even though an incident is already open.
	_, err = tx.Exec(`INSERT INTO incidents AS old (tenant_id, id, opened_at, summary, findings)
		VALUES ($1, $2, $3, $4, $5::text::jsonb)
		ON CONFLICT (tenant_id) WHERE closed_at IS NULL DO UPDATE SET summary = $4, findings = excluded.findings,
			emailed_at = CASE WHEN jsonb_path_query_array(excluded.findings, '$[*].area') <@ jsonb_path_query_array(old.findings, '$[*].area') THEN old.emailed_at END`,
		r.Tenant, uuid.Must(uuid.NewV7()), r.CheckedAt, r.summary(), string(findings))
	return err
}

// maxEmailed bounds how many findings an email lists.
const maxEmailed = 20

// emailIncident emails the incident once. The row stays locked meanwhile, so two checks do not both send it.
func (c Checker) emailIncident(ctx context.Context, r Report) error {
	if c.Alert == nil {
		return nil
	}
	return c.Writer.Store.Run(ctx, store.Firm(r.Tenant), func(tx *store.Tx) error {
		unsent, err := tx.Exec(`UPDATE incidents SET emailed_at = $1 WHERE closed_at IS NULL AND emailed_at IS NULL`,
			r.CheckedAt)
		if err != nil || unsent == 0 {
			return err
		}
		to, err := pgx.CollectRows(tx.Query(`SELECT email FROM users u JOIN profiles USING (id)
			WHERE u.status = $1 AND u.record ->> 'role' = $2 AND email IS NOT NULL`,
			record.Active, record.Admin), pgx.RowTo[string])
		if err != nil {
			return err
		}
		if c.Operator != "" {
			to = append(to, c.Operator)
		} else if len(to) == 0 {
			return errors.New("the firm has no admin, and there is no --operator-email")
		}
		lines := []string{r.summary(), ""}
		for _, finding := range r.Findings[:min(len(r.Findings), maxEmailed)] {
			lines = append(lines, "- "+finding.Message)
		}
		lines = append(lines, "", fmt.Sprintf("Findings in all: %d. "+
			"The operator can list them with: counterfoil-server check %s", r.Failures, r.Firm))
		lines = append(lines, r.NextSteps()...)
		return c.Alert(ctx, to, "Counterfoil integrity incident: "+r.Firm, strings.Join(lines, "\n")+"\n")
	})
}

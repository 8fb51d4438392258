package store

import (
	"errors"
	"fmt"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A Version is a record as one entry left it.
type Version struct {
	evidence.Event
	Record record.Record
}

// Versions returns those that the log still holds of some records of a kind, oldest
// first. The transaction's scope must reach them.
func (t *Tx) Versions(kind *record.Kind, ids ...uuid.UUID) (versions []Version, err error) {
	const held = `SELECT event, body, NULL::bytea FROM audit_events
		WHERE subject_id = ANY ($1) AND subject_type = $2 AND body IS NOT NULL ORDER BY seq`
	for entry, err := range t.entries(held, ids, kind.Name) {
		if err != nil {
			return nil, err
		}
		event, err1 := t.parse(entry)
		body, err2 := evidence.ParseBody(entry.Body)
		r, err3 := kind.Decode(body.Record)
		if err := errors.Join(err1, err2, err3); err != nil {
			return nil, fmt.Errorf("read the versions of a %s: %w", kind.Noun(), err)
		}
		versions = append(versions, Version{event, r})
	}
	return versions, nil
}

// Settings returns the firm's settings over time. It needs the scope of the whole firm.
func (t *Tx) Settings() (settings due.Settings, err error) {
	versions, err := t.Versions(record.Firms, t.Scope.Tenant)
	for _, version := range versions {
		settings.Add(version.At, version.Record.(*record.Firm))
	}
	return settings, err
}

// Edition returns that of the rules in force in the log. It needs the scope of the whole firm.
func (t *Tx) Edition() (record.Edition, error) {
	const newest = `SELECT event, body, NULL::bytea FROM audit_events
		WHERE subject_id = $1 AND action = $2 ORDER BY seq DESC LIMIT 1`
	for entry, err := range t.entries(newest, t.Scope.Tenant, record.ActionUpgrade) {
		if err != nil {
			return 0, err
		}
		var body struct {
			Data record.Upgrade `json:"data"`
		}
		// An upgrade whose body has been lost is made again.
		if json.Unmarshal(entry.Body, &body) == nil {
			return body.Data.Edition, nil
		}
	}
	return record.FirstEdition, nil
}

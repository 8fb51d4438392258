package record

import (
	"time"

	"example.com/counterfoil/shared/refusal"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

// Facts are the data of an event: what was said about an action, beside the record.
type Facts struct {
	Reason   string              `json:"reason,omitzero" maxLength:"2000"`
	Activity Activity            `json:"activity,omitzero" enum:"introducing,financial-promotions,advising-mortgages,arranging-mortgages,advising-insurance,arranging-insurance,advising-investments,arranging-investments,credit-broking,debt-counselling"`
	On       day.Date            `json:"on,omitzero" label:"With effect from" doc:"Today, if left out."`
	File     evidence.Attachment `json:"file,omitzero"`
	// Source is the name of an imported file.
	Source string `json:"source,omitzero" label:"Imported from"`
	// OldRole and NewRole, and the two weights, are the before and after that the rules ask to see together.
	OldRole    Role    `json:"oldRole,omitzero" enum:"principal-admin,principal-compliance-officer,ar-user,fca-auditor"`
	NewRole    Role    `json:"newRole,omitzero" enum:"principal-admin,principal-compliance-officer,ar-user,fca-auditor"`
	OldWeights Weights `json:"oldWeights,omitzero"`
	NewWeights Weights `json:"newWeights,omitzero"`

	// These describe what the server's operator did. Credential also names a program that read.
	Operator      string `json:"operator,omitzero"`
	Capabilities  string `json:"capabilities,omitzero"`
	Jurisdictions string `json:"jurisdictions,omitzero"`
	Credential    string `json:"credential,omitzero" label:"API credential"`

	// The rest describe access: a step-up, a refusal, a read, a sync or an export.
	Action    string    `json:"action,omitzero"`
	SubjectID uuid.UUID `json:"subjectId,omitzero" label:"Record" ref:"any"`
	Refusal   string    `json:"refusal,omitzero" label:"Refused as"`
	Path      string    `json:"path,omitzero" label:"Read"`
	Query     string    `json:"query,omitzero"`
	Replica   string    `json:"replica,omitzero"`
	From      *int64    `json:"from,omitzero" label:"From entry"`
}

// A Source gives an action's hook the other records that it needs, as its actor
// may see them.
type Source interface {
	// Get refuses with [refusal.NotFound] if there is no such record.
	Get(kind *Kind, id uuid.UUID) (Record, error)
	// List returns one AR's records, or everyone's for the zero UUID, oldest first.
	List(kind *Kind, ar uuid.UUID) ([]Record, error)
}

// Get is [Source.Get] for a record type.
func Get[R Record](s Source, id uuid.UUID) (typed R, err error) {
	r, err := s.Get(KindOf(typed), id)
	if err != nil {
		return typed, err
	}
	return r.(R), nil
}

// List is [Source.List] for a record type.
func List[R Record](s Source, ar uuid.UUID) ([]R, error) {
	var none R
	records, err := s.List(KindOf(none), ar)
	list := make([]R, len(records))
	for i, r := range records {
		list[i] = r.(R)
	}
	return list, err
}

// A Change is the setting in which an action is applied.
type Change struct {
	Now   time.Time
	Actor Actor
	// Before is the record as it stands, or nil for a new one.
	Before Record
	// ID is a new record's id. The zero value means a fresh one.
	ID uuid.UUID
	// Facts may come with what the server knows. Apply adds what the caller gave.
	Facts Facts
	// Records may be nil for an import's dry run, which then takes references on trust.
	Records Source
	// AsFound means that the record is someone else's word, so a date that cannot be true is kept for the checks to find.
	AsFound bool

	// name is a person's, on its way to their profile.
	name string
}

func (c *Change) today() day.Date { return day.Of(c.Now) }

func (c *Change) firm() (*Firm, error) {
	firms, err := List[*Firm](c.Records, uuid.Nil)
	if err != nil {
		return nil, err
	}
	if len(firms) == 0 {
		return nil, refusal.New(refusal.NotFound, "The firm's own record is missing.")
	}
	return firms[0], nil
}

// orElse fills in a default.
func orElse[T comparable](field *T, value T) {
	var zero T
	if *field == zero {
		*field = value
	}
}

// DecodeFacts reads an event's data. What it cannot read, it leaves out.
func DecodeFacts(data []byte) (facts Facts) {
	_ = json.Unmarshal(data, &facts)
	return facts
}

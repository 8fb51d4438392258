// Package record declares what a principal firm keeps: each kind of record, with
// its fields, its states, and who may do what to it.
//
// A kind is declared once, as a struct and a [Kind]. The struct's tags describe
// its fields (see [Field]); the Kind lists its [Action]s. Everything else is
// generic over those two: the server enforces the actions, the window reads them
// for its buttons and forms, and the reviewer's checks replay them.
package record

import (
	"fmt"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// A Record is a pointer to one of this package's record structs.
type Record interface {
	Base() *Meta
	// Title names the record for a reader.
	Title() string
}

// Meta is what records have in common. A kind uses the members that it needs.
type Meta struct {
	ID          uuid.UUID             `json:"id" label:"Id" readOnly:"true"`
	ARID        uuid.UUID             `json:"arId,omitzero" label:"AR" ref:"ar" aka:"ar name,appointed representative,appointed rep,firm,firm name,legal name,ar legal name"`
	Status      Status                `json:"status,omitzero"`
	Attachments []evidence.Attachment `json:"attachments,omitempty" readOnly:"true"`
	Warnings    []string              `json:"warnings,omitempty" readOnly:"true" doc:"Regulatory deadlines that the record shows were missed."`
	Imported    bool                  `json:"imported,omitzero" readOnly:"true" doc:"The record came from an import, and its history before that is the firm's word."`
	CreatedAt   Time                  `json:"createdAt" label:"First recorded" readOnly:"true"`
	UpdatedAt   Time                  `json:"updatedAt" label:"Last changed" readOnly:"true"`

	notSupplied fieldSet
}

// Base implements [Record].
func (m *Meta) Base() *Meta { return m }

// ETag returns the record's entity tag: its quoted updatedAt.
func (m *Meta) ETag() string { return `"` + m.UpdatedAt.String() + `"` }

// Status is a state of a kind's state machine.
type Status string

// Owner returns the AR whose own trail shows the record, or the zero UUID.
func Owner(r Record) uuid.UUID {
	if ar, ok := r.(*AR); ok {
		return ar.ID
	}
	return r.Base().ARID
}

// Encode returns the record as JSON.
func Encode(r Record) []byte {
	text, err := json.Marshal(r)
	if err != nil {
		// Text reaches a record only through a JSON decoder or Value.Set, and both refuse bad UTF-8.
		panic(fmt.Sprintf("encode %T: %v", r, err))
	}
	return text
}

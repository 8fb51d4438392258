package api

import (
	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// MaxList is the most records that one step-up covers.
const MaxList = 100

// A StepUpList is the records on which one code allows one terminal action.
type StepUpList struct {
	Action  string         `json:"action" maxLength:"100" doc:"A terminal action, such as annual-review.sign-off."`
	Records []ListedRecord `json:"records" minItems:"1" maxItems:"100"`
}

// A ListedRecord is a record as the user was shown it.
type ListedRecord struct {
	ID      uuid.UUID   `json:"id"`
	Version record.Time `json:"version,omitzero" doc:"Its updatedAt. Only a list of one may leave this out."`
}

// ListTokens answer a [StepUpList].
type ListTokens struct {
	Tokens []string `json:"tokens" doc:"One for each record, in order. Each is good once, for that record at that version."`
}

package api

import (
	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// Undelivered is an email that the mail relay has not taken.
type Undelivered struct {
	UserID   uuid.UUID   `json:"userId"`
	Purpose  Purpose     `json:"purpose" doc:"A link's purpose, or reminder, or breach-alert."`
	At       record.Time `json:"at" doc:"When it was last tried."`
	Reason   string      `json:"reason"`
	Retrying bool        `json:"retrying" doc:"Whether the server will try again."`
}

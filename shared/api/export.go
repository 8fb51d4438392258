package api

import (
	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// An Export is the record of one file that the server gave out.
type Export struct {
	Seq         int64       `json:"seq" doc:"The export's own entry in the log."`
	At          record.Time `json:"at"`
	UserID      uuid.UUID   `json:"userId"`
	Role        record.Role `json:"role"`
	Scope       string      `json:"scope" enum:"firm,ar"`
	ARID        uuid.UUID   `json:"arId,omitzero"`
	Type        string      `json:"type" enum:"pack,slice"`
	Rows        int64       `json:"rows" doc:"How many entries it holds."`
	SHA256      string      `json:"sha256" doc:"Of the bytes that were sent."`
	Complete    bool        `json:"complete" doc:"False if the download broke off."`
	Environment string      `json:"environment"`
	Altered     bool        `json:"altered,omitzero" doc:"True if this record is not as the server wrote it."`
}

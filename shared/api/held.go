package api

// Held is the newest checkpoint that a replica holds. A server whose log lacks it has gone back in time.
type Held struct {
	Firm       string `json:"firm" maxLength:"100" doc:"The firm's slug."`
	Checkpoint string `json:"checkpoint" doc:"The signed note, exactly as it was received."`
	Holder     string `json:"holder,omitzero" maxLength:"100" doc:"Which computer holds it, for the operator to ask."`
}

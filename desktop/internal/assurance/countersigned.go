package assurance

import (
	"fmt"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
)

// Countersigned is what users' own keys vouch for in a log.
type Countersigned struct {
	Keys   int   `json:"keys"`
	Signed int64 `json:"signed"`
	// Unsigned counts the other acts of users who had a key, and Unendorsed the later keys that no earlier one endorsed.
	Unsigned   int64 `json:"unsigned"`
	Unendorsed int   `json:"unendorsed"`
}

// Audited adds what an audit of the log's countersignatures found. Each fault is an incident.
func (a *Assurance) Audited(report countersign.Report) {
	a.Countersigned = Countersigned{Keys: len(report.Keys.All), Signed: report.Signed, Unsigned: report.Unsigned}
	for _, key := range report.Keys.All {
		if !key.First && key.EndorsedBy == nil {
			a.Countersigned.Unendorsed++
		}
	}
	for _, finding := range report.Findings {
		a.Incidents = append(a.Incidents, Incident{Kind: "countersignature", Detail: finding.String()})
	}
}

func (c Countersigned) String() string {
	text := fmt.Sprintf("Users' own keys countersign %s, and leave %s of theirs as the server's word only.",
		evidence.Count(c.Signed, "act", "acts"), evidence.Number(c.Unsigned))
	if c.Unendorsed > 0 {
		text += fmt.Sprintf(" No earlier key endorsed %d of the %d keys.", c.Unendorsed, c.Keys)
	}
	return text
}

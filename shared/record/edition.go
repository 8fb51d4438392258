package record

// An Edition numbers a set of this package's rules. A log says which was in force
// with an [ActionUpgrade] entry, so that a reviewer can judge each write by the
// rules of its day. A released action never changes its states, roles or effects:
// an edition only adds kinds, actions and fields.
type Edition int

// The editions. A log with no upgrade in it is of the first.
const (
	FirstEdition  Edition = 1
	SecondEdition Edition = 2
	// LatestEdition is the one that this program writes.
	LatestEdition = SecondEdition
)

// ActionUpgrade is the log's own event that moves it to a later edition. Its data is an [Upgrade].
const ActionUpgrade = "log.upgrade"

// An Upgrade is the data of an [ActionUpgrade] entry.
type Upgrade struct {
	Edition Edition `json:"edition"`
}

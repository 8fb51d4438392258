package replica

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// Status is how far a replica can be trusted. In every status but Damaged, what
// it shows still matches the last checkpoint that it verified.
type Status string

// The five statuses.
const (
	Verified Status = "verified"      // it matches the source's signed checkpoint
	Behind   Status = "server-behind" // the source signed a shorter log, which is a prefix of ours
	Diverged Status = "diverged"      // the source's log does not extend ours, or its key changed unendorsed
	Withheld Status = "withheld"      // the source did not supply all that its checkpoint covers
	Damaged  Status = "damaged"       // the local file fails its own check
)

// The files, beside the replica, in which a divergence leaves its two checkpoints.
const (
	OursFile   = "diverged-ours.checkpoint"
	TheirsFile = "diverged-theirs.checkpoint"
)

// Settings are what the replica's owner, rather than the evidence, decides.
type Settings struct {
	// Account is zero for a replica that was opened from a pack.
	Account Account `json:"account,omitzero"`
	// Hold keeps the parts that a lawful erasure covers until the owner agrees to it.
	Hold bool `json:"hold"`
	// AcceptLoss lists the log.loss events that the owner has accepted.
	AcceptLoss []int64 `json:"acceptLoss,omitzero"`
	// Witnesses are those that the owner has named, with [Replica.AddWitness].
	Witnesses []evidence.WitnessKey `json:"witnesses,omitzero"`
	// TSARoots are those that the owner trusts for timestamps, with [Replica.TrustTSARoots].
	TSARoots []evidence.TSARoot `json:"tsaRoots,omitzero"`
	// Revocations are those that the owner has had from the firm, with [Replica.AddRevocation].
	Revocations []evidence.Revocation `json:"revocations,omitzero"`
}

// An Account is how a replica reaches its server.
type Account struct {
	Server      client.Server      `json:"server"`
	Firm        string             `json:"firm"`
	Email       string             `json:"email"`
	UserID      uuid.UUID          `json:"userId"`
	Role        record.Role        `json:"role"`
	Credentials client.Credentials `json:"credentials"`
	// Ended is the server's reason, if it has revoked the replica or the user's access.
	Ended string `json:"ended,omitzero"`
	// Incident is the server's own word, at the last sync, that its integrity check is failing.
	Incident string `json:"incident,omitzero"`
	// Undelivered is how many emails the server told an admin, at the last sync, that it has not delivered.
	Undelivered int64 `json:"undelivered,omitzero"`
	// Alarm tells the owner of acts or keys in their name that they have not vouched for.
	Alarm string `json:"alarm,omitzero"`
}

// State is all that a replica knows beside its entries.
type State struct {
	Settings Settings `json:"settings"`
	// Own means that Key is the vault's own, so that the log was sealed on this computer.
	Own bool `json:"-"`
	// Key is the key that was pinned at enrolment. Log.Keys has its successors.
	Key        evidence.Key        `json:"key"`
	Log        evidence.State      `json:"log"`
	Checkpoint evidence.Checkpoint `json:"checkpoint,omitzero"`
	SyncedAt   time.Time           `json:"syncedAt,omitzero"`

	// Witnessed says how far each named witness vouches for the log, if it does at all.
	Witnessed []evidence.Witnessed `json:"witnessed,omitzero"`
	// Cosigned are the checkpoints that show that, and those of unnamed witnesses, unchecked.
	Cosigned []evidence.Checkpoint `json:"cosigned,omitzero"`
	// WitnessedTree is where the next check of them starts hashing.
	WitnessedTree evidence.Tree `json:"witnessedTree,omitzero"`
	// Stamps is what the log's timestamps show, under the owner's roots.
	Stamps evidence.Stamps `json:"stamps,omitzero"`

	Status Status `json:"status"`
	// Detail explains any status but Verified, and Theirs is the checkpoint at issue.
	Detail string              `json:"detail,omitzero"`
	Theirs evidence.Checkpoint `json:"theirs,omitzero"`
	// Reconsidered is the newest origin, by its number, in which a diverged replica has looked for an admitted loss.
	Reconsidered int `json:"reconsidered,omitzero"`
	// Loss is the log.loss event that must be accepted before syncing can go on, if any.
	Loss *int64 `json:"loss,omitzero"`
	// Incidents are every status but Verified that a sync has ever ended in.
	Incidents []Incident `json:"incidents,omitzero"`
	// Held says since when the replica has held its first entries, and then all of them.
	Held []Holding `json:"held,omitzero"`
	// Notes are the warnings from past syncs that a reviewer should still see.
	Notes []string `json:"notes,omitzero"`
	// Erasures are the events that cover parts which the replica still holds.
	Erasures []int64 `json:"erasures,omitzero"`

	// Edition is that of the stored index, and Revision counts the erasures from it.
	Edition  string `json:"edition"`
	Revision int64  `json:"revision,omitzero"`
}

// Size returns the number of verified entries.
func (s State) Size() int64 { return s.Log.Tree.Size }

func (s State) usable() error {
	if s.Status == Damaged {
		return damageError(strings.TrimPrefix(s.Detail, damagedDetail))
	}
	return nil
}

// staleAfter is twice the interval of the server's heartbeat.
const staleAfter = 48 * time.Hour

// Warnings returns what a reviewer should know, even of a verified replica.
func (s State) Warnings() []string {
	warnings := slices.Concat(s.Notes, s.unwitnessed())
	if s.Size() > 0 {
		warnings = append(warnings, s.Log.Keys.Cautions(s.Settings.Revocations)...)
	}
	for _, loss := range s.Log.Losses {
		warnings = append(warnings, fmt.Sprintf("In entry %s the operator admitted a loss of evidence: %.200q.",
			evidence.Number(loss.Seq), loss.Reason))
	}
	if s.Settings.Account.Firm != "" && s.Size() > 0 && s.SyncedAt.Sub(s.Log.Through) > staleAfter {
		warnings = append(warnings, fmt.Sprintf("The log is stale. At the last sync its newest entry was dated %s, "+
			"but a live server adds one every day: it may be showing you an old checkpoint.", day.Clock(s.Log.Through)))
	}
	return warnings
}

// Advice says what to do about the status.
func (s Status) Advice() string {
	return map[Status]string{
		Behind: "Your copy is kept. The server may have been restored from a backup, or its log cut short: ask the firm which.",
		Diverged: "Your copy is kept, and takes nothing from another history. Keep the two signed checkpoints saved beside it, " +
			"and compare it with a fresh sync in another folder.",
		Withheld: "Your copy is kept as it was. Ask the firm for what is missing, then sync again.",
		Damaged: "Rely on nothing in this copy. Make a fresh one in another folder; your working papers are in a " +
			"file of their own.",
	}[s]
}

// A StatusError is a sync that left the replica in a status other than Verified.
type StatusError struct {
	Status Status
	Detail string
}

func (e *StatusError) Error() string { return record.Label(e.Status) + ". " + e.Detail }

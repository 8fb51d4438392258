// Package write is the one way to write. The API, the portal, the demo and the
// server's own jobs all change a record through [Writer.Apply], and no other way.
package write

import (
	"cmp"
	"context"
	"strings"
	"sync"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/blob"
	"example.com/counterfoil/server/internal/core/notary"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Writer takes writes, and the reads that must be logged.
type Writer struct {
	Store  *store.Store
	Guard  *auth.Guard
	Notary *notary.Notary
	Files  blob.Store
	// PublicURL is where users reach the server, for links.
	PublicURL string
	// QueueLetter queues a letter, to be sent once the transaction commits. If it is nil,
	// a link goes back to whoever asked for it instead.
	QueueLetter func(*store.LogTx, Letter) error

	upgraded    sync.Map // of the tenants whose logs are known to be of this edition
	scoreCaches scoreCaches
}

// Authority is what a request to write carries beside its content.
type Authority struct {
	StepUp, IdempotencyKey string
}

// A Request asks for one action on one record.
type Request struct {
	Authority
	Kind *record.Kind
	// ID is the zero UUID for an action that makes a record.
	ID uuid.UUID
	// Verb is empty for a PATCH, whose verb follows from the status that it sets.
	Verb    string
	Patch   []byte
	IfMatch string
	// Facts are those that the server knows, such as the file that it has just stored.
	Facts record.Facts
	// Enclosed are stored files to attach to the record, in the same transaction.
	Enclosed []evidence.Attachment

	// newID fixes the id of the record made, and byLink says that a single-use
	// link stands in for the step-up.
	newID  uuid.UUID
	byLink bool
}

// A Result is a committed write.
type Result struct {
	Record record.Record
	// Seq is the entry that records it; for an import, the last.
	Seq    int64
	Action *record.Action
	// Link is an invitation or reset that could not be posted.
	Link string
	// Added and Skipped count an import's records.
	Added, Skipped int
	Differing      []api.DifferingRow

	// before is the record as the write found it, or nil if it made it.
	before record.Record
	// sequel is the server's own write that followed from it, if any did.
	sequel *Result
}

// withSequels returns the write, and then each that followed from it.
func (r Result) withSequels() []Result {
	if r.sequel == nil {
		return []Result{r}
	}
	return append([]Result{r}, r.sequel.withSequels()...)
}

// Write applies the request in a transaction of its own, with all that follows from it.
func (w *Writer) Write(ctx context.Context, c *auth.Caller, req Request) (Result, error) {
	asked := attempt{
		Authority: req.Authority, action: req.Kind.Name + "." + cmp.Or(req.Verb, record.Update), subject: req.ID,
		content: [][]byte{req.Patch, req.Facts.File.SHA256[:]},
	}
	for _, file := range req.Enclosed {
		asked.content = append(asked.content, file.SHA256[:])
	}
	if mayRescore(req.Kind) {
		w.prepareToScore(ctx, c.Tenant)
	}
	return w.transact(ctx, c, scopeFor(c, req.Kind), asked, func(tx *store.LogTx) (Result, error) {
		result, err := w.Apply(tx, c, req)
		if err != nil {
			return result, err
		}
		if err := w.stillStored(c.Tenant, req.Facts.File); err != nil {
			return result, err
		}
		if err := w.enclose(tx, c, req, result.Record); err != nil {
			return result, err
		}
		return w.conclude(tx, c, result)
	}, w.likelyReads(c, req)...)
}

// conclude does what follows from a write and its sequels, beyond their records.
func (w *Writer) conclude(tx *store.LogTx, c *auth.Caller, result Result) (Result, error) {
	for _, done := range result.withSequels() {
		link, err := w.followUp(tx, done)
		if err == nil {
			err = w.rescoreAfter(tx, c, done, movedBy(done)...)
		}
		if err != nil {
			return result, err
		}
		result.Link = cmp.Or(result.Link, link)
	}
	return result, w.tell(tx, c, result)
}

// likelyReads guesses what a request will read. A wrong guess costs only time.
func (w *Writer) likelyReads(c *auth.Caller, req Request) []store.Prefetch {
	if req.ID != uuid.Nil {
		return []store.Prefetch{store.PrefetchRecord(req.Kind, req.ID)}
	}
	var made struct {
		AR uuid.UUID `json:"arId"`
	}
	_ = json.Unmarshal(req.Patch, &made) // The action says what is wrong with it.
	ar := cmp.Or(made.AR, c.ARID)
	if ar == uuid.Nil {
		return nil
	}
	prefetches := []store.Prefetch{store.PrefetchRecord(record.ARs, ar), store.PrefetchARSeq(ar)}
	if mayRescore(req.Kind) {
		// A score names who caused it.
		prefetches = append(prefetches, store.PrefetchRecord(record.Profiles, c.ID))
		prefetches = append(prefetches, w.scoreCaches.of(c.Tenant).prefetches(c.Tenant, ar)...)
	}
	return prefetches
}

// A profile is in no AR's trail, so an AR user reaches its own from outside the AR's boundary.
func scopeFor(c *auth.Caller, kind *record.Kind) store.Scope {
	if kind == record.Profiles {
		return store.Firm(c.Tenant)
	}
	return c.Scope()
}

// Apply checks the step-up, the tenant's state, the permission, If-Match, the state
// machine, the operator's gates and any second signer, in that order, then saves the record and appends its entry.
func (w *Writer) Apply(tx *store.LogTx, c *auth.Caller, req Request) (none Result, err error) {
	if c, err = c.Current(tx); err != nil {
		return none, err
	}
	change := &record.Change{Now: tx.Now(), Actor: c.Actor, ID: req.newID, Facts: req.Facts, Records: tx}
	trusted := c.Role == record.System || req.byLink

	var grant auth.Grant
	if !trusted {
		if grant, err = w.Guard.Grant(c, req.StepUp, change.Now); err != nil {
			return none, err
		}
	}
	if c.Role != record.System && tx.Head.Status != store.Active {
		return none, refusal.New(refusal.TenantInactive, "This firm's service is %s, so nothing can be changed. "+
			"It can still be read, synced and exported.", tx.Head.Status)
	}
	if change.Before, err = subjectOf(tx, c, req); err != nil {
		return none, err
	}
	if req.Verb == "" {
		if req.Verb, err = req.Kind.VerbOf(change.Before, req.Patch); err != nil {
			_, forbidden := req.Kind.Authorise(c.Actor, record.Update, change.Before)
			return none, cmp.Or(forbidden, err)
		}
	}
	rows, err := req.Kind.Authorise(c.Actor, req.Verb, change.Before)
	if err != nil {
		return none, err
	}
	var stepUp *int64
	if !trusted {
		if err := cmp.Or(use(tx, grant, rows[0], req.ID), checkMatch(change.Before, req.IfMatch)); err != nil {
			return none, err
		}
		if err := grant.Covers(change.Before); err != nil {
			return none, err
		}
		stepUp = &grant.Seq
	}
	action, err := req.Kind.Choose(c.Actor, req.Verb, change.Before, change.Now)
	if err != nil {
		return none, err
	}
	next, err := action.Apply(req.Patch, change)
	if err != nil {
		return none, err
	}
	if err := gated(tx.Head.Gates, action, change.Before, next); err != nil && c.Role != record.System {
		return none, err
	}
	approved, err := secondSigned(tx, action, change, next)
	if err != nil {
		return none, err
	}
	if action, err = admit(action, next, change); err != nil {
		return none, err
	}
	draft := store.RecordEntry(action.Name(), c.Author, next, change.Facts)
	draft.At, draft.StepUp, draft.FreshID = change.Now, stepUp, action.Makes && req.newID == uuid.Nil
	result := Result{Record: next, Action: action, before: change.Before}
	result.Seq, err = tx.Append(draft)
	if err == nil && action.Then != nil {
		result.sequel, err = w.makeNextRecord(tx, action, next, change)
	}
	if err != nil {
		return result, err
	}
	return result, w.closeProposals(tx, c, result, approved)
}

// admit refuses a twin or a record that has outgrown the log, and returns the action under which to log next.
func admit(action *record.Action, next record.Record, change *record.Change) (*record.Action, error) {
	// An import looks for twins once, for its whole file.
	if action.Verb != record.Import {
		if err := record.RefuseTwin(next, change); err != nil {
			return nil, err
		}
	}
	return action.Fit(next, change)
}

// makeNextRecord runs as the system, since a user who may complete a record need not be able to make one.
func (w *Writer) makeNextRecord(
	tx *store.LogTx, action *record.Action, done record.Record, change *record.Change,
) (*Result, error) {
	sequel, next, err := action.Then(done, change)
	if err != nil || next == nil {
		return nil, err
	}
	req := Making(sequel.Verb, next)
	if sequel.Makes {
		req.newID = next.Base().ID
	} else {
		req.ID = next.Base().ID
	}
	result, err := w.Apply(tx, auth.SystemCaller(tx.Scope.Tenant), req)
	return &result, err
}

func subjectOf(tx *store.LogTx, c *auth.Caller, req Request) (record.Record, error) {
	if req.ID == uuid.Nil {
		return nil, nil
	}
	r, err := tx.Get(req.Kind, req.ID)
	if err == nil && !within(c, r) {
		return nil, store.NotFound(req.Kind)
	}
	return r, err
}

// within reports whether the caller may see the record. For an AR's user, it
// repeats what row-level security has already enforced.
func within(c *auth.Caller, r record.Record) bool {
	return c.Role != record.ARUser || record.Owner(r) == c.ARID || r.Base().ID == c.ID
}

func use(tx *store.LogTx, grant auth.Grant, action *record.Action, subject uuid.UUID) error {
	if action.Terminal {
		return grant.Spend(tx, action.Name(), subject)
	}
	return grant.Ordinary()
}

func checkMatch(current record.Record, ifMatch string) error {
	switch tag := strings.Trim(strings.TrimPrefix(ifMatch, "W/"), `"`); {
	case current == nil || tag == current.Base().UpdatedAt.String():
		return nil
	case ifMatch == "":
		return refusal.New(refusal.IfMatchRequired,
			"Send If-Match with the record's ETag, so that nobody's change is overwritten unseen.")
	}
	stale := refusal.New(refusal.Stale, "Someone changed this %s after you opened it.", record.KindOf(current).Noun())
	stale.Details.Current = record.Encode(current)
	return stale
}

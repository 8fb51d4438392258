package checks

import (
	"crypto/sha256"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A key is an id within a kind: a user and their profile have the same id.
type key struct {
	kind *record.Kind
	id   uuid.UUID
}

// A trace is all that is kept of one record's entries.
type trace struct {
	key
	// owner is the AR that the record names itself, even if its events name another.
	owner uuid.UUID
	// first is the record's first entry, on the day entered.
	first    int64
	entered  day.Date
	imported bool
	// versions are those in which a tested field changed, oldest first.
	// Those of an AR and its records are kept packed instead, and [history.unpack] gives them out.
	versions []version
	packed   packedVersions
	// short is an AR's newest version, which is needed throughout to name it.
	short record.Record
	holes []hole
	// flawed means that some version is invalid or cannot be read.
	flawed bool
	// noColumn names the dated acts for which the register that an intake read it from has no column.
	noColumn *[]string

	// The rest is for the replay. newest is the newest entry, and trail the AR whose trail it is in.
	newest int64
	trail  uuid.UUID
	// status is what the record's actions have left it in, or "" if they do not say.
	status record.Status
	// whole is the record in the entry heldAt, while it is kept to hand.
	whole  record.Record
	heldAt int64
	// stale means that a newer version than that is absent or cannot be read.
	stale bool
}

// A version is a record as an entry left it, abridged to the fields that checks read.
type version struct {
	record record.Record
	seq    int64
	at     time.Time
	// origin is the entry behind it. That is an earlier one if the server copied a value from another record.
	origin origin
}

// An origin is an entry as the firm's own act: whose it was, and why.
type origin struct {
	seq    int64
	user   uuid.UUID
	role   string
	reason string
	// made means that the entry made a record, and imported that an import did.
	made, imported bool
}

func (v *version) day() day.Date { return day.Of(v.at) }

// A hole is an entry whose body is absent.
type hole struct {
	seq    int64
	action string
	// The version was in force from one moment until the record's next entry, if it has one.
	from, until time.Time
	// lost means that the firm admits losing it. Otherwise it was lawfully deleted.
	lost bool
}

func (t *trace) isPacked() bool { return t.packed.bytes != nil }

// hasVersions reports whether any version could be read.
func (t *trace) hasVersions() bool { return t.versions != nil || t.isPacked() }

// add appends a version. It packs those of an AR and its records, which are nearly all of a log and are
// needed only while that AR is tested. The firm's own records are needed throughout.
func (t *trace) add(v version) {
	if t.owner == uuid.Nil {
		t.versions = append(t.versions, v)
		return
	}
	t.packed.add(v)
	if t.kind == record.ARs {
		t.short = v.record
	}
}

// unpacked returns a copy of the trace with its versions, or the trace itself if it has them.
func (t *trace) unpacked() *trace {
	if !t.isPacked() {
		return t
	}
	open := *t
	open.versions, open.packed = t.packed.unpack(t.kind), packedVersions{}
	return &open
}

// latest returns the newest version that could be read, or nil.
func (t *trace) latest() record.Record {
	switch {
	case t == nil || !t.hasVersions():
		return nil
	case t.short != nil:
		return t.short
	case t.isPacked():
		return t.packed.newest(t.kind)
	}
	return t.versions[len(t.versions)-1].record
}

// doubt says why the record's history is not to be relied on, or returns "".
func (t *trace) doubt() string {
	switch {
	case t.flawed:
		return "is invalid or cannot be read"
	case slices.ContainsFunc(t.holes, func(h hole) bool { return h.lost }):
		return "has been lost"
	}
	return ""
}

// testedFields are those that a version keeps, by kind: whatever makes a claim, is
// in the outline, or is a time or a figure. Free text is what takes the memory.
var testedFields = func() map[*record.Kind][]*record.Field {
	byKind := map[*record.Kind][]*record.Field{}
	for _, kind := range record.AllKinds() {
		for _, f := range kind.Fields() {
			figure := slices.Contains([]record.Type{record.Instant, record.Number, record.Money, record.Flag}, f.Type)
			if f.Name != "updatedAt" && (figure || f.Claim != record.NoClaim || slices.Contains(kind.OutlineFields(), f)) {
				byKind[kind] = append(byKind[kind], f)
			}
		}
	}
	return byKind
}()

func sameToChecks(kind *record.Kind, a, b record.Record) bool {
	for range record.Differing(testedFields[kind], a, b) {
		return false
	}
	return true
}

// abridge returns the tested fields of a record, and what little else a check needs of its kind.
func abridge(kind *record.Kind, whole record.Record) record.Record {
	short := kind.New()
	short.Base().ID = whole.Base().ID
	record.Copy(testedFields[kind], short, whole)
	for _, f := range record.Unsupplied(whole) {
		record.MarkNotSupplied(short, f.Name)
	}
	switch short := short.(type) {
	case *record.ConductEvent:
		short.Detail = ""
	case *record.Breach:
		if short.Status == record.Resolved {
			keepPresence(short, whole, "rootCauses", "remediation")
		}
	case *record.Approval:
		keepPresence(short, whole, diligenceSections...)
	case *record.Rubric:
		short.Items = whole.(*record.Rubric).Items
	case *record.AnnualReview:
		for i, section := range whole.(*record.AnnualReview).Sections() {
			if short.Status == record.SignedOff {
				_ = short.Sections()[i].Set(abridgeSection(section.Input())) // Any plain text will go in.
			}
		}
	}
	return short
}

// keepPresence keeps of some texts only that they say something.
func keepPresence(short, whole record.Record, fields ...string) {
	for _, name := range fields {
		if f := record.KindOf(whole).Field(name); cell.Fold(f.Of(whole).Input()) != "" {
			_ = f.Of(short).Set("given") // Any plain text will go in.
		}
	}
}

// digestOf stands for a text, whatever its case, spacing and punctuation.
func digestOf(text string) string {
	sum := sha256.Sum256([]byte(cell.Fold(text)))
	return uuid.UUID(sum[:16]).String()
}

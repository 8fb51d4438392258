package checks

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// An entry is one of the log's, decoded.
type entry struct {
	evidence.Event
	hash evidence.Hash
	// signing is the body of an entry about a key or a countersignature, and nil in any other.
	signing []byte
	// buffer holds those bytes, and is used again with the entry.
	buffer []byte
	// kind is nil if the subject is no record, or one of a kind that this program does not know.
	kind *record.Kind
	// after is the record in the entry. It is nil if that is absent or cannot be read.
	after record.Record
	data  jsontext.Value
	facts record.Facts
	files []evidence.Attachment
	// size is that of the body, and absent means that the event names one that is not held.
	size   int
	absent bool
	// flaw says what is wrong with the form of the body, if anything is.
	flaw flaw

	// prior is nil in a record's first entry, and before is the record as its previous entry left it, if that is known.
	prior  *stub
	before record.Record
	// needsTwo means that the firm then took two people for it. The replay sets it.
	needsTwo bool
}

// spareEntries are those that a run has finished with. Each is large, and a log has a million.
var spareEntries = sync.Pool{New: func() any { return new(entry) }}

func (e *entry) day() day.Date { return day.Of(e.At) }

func (e *entry) isImport() bool { return e.Action == e.SubjectType+"."+record.Import }

// tested reports whether any check looks at an entry. Half of a log is reads and
// syncs, and none looks at those unless they hide something.
func tested(c *evidence.Checked) bool {
	switch action := c.Parsed.Action; {
	case c.Parsed.AboutRecord(), action == evidence.ActionStepUp, action == record.ActionUpgrade, !record.IsEvent(action):
		return true
	case countersign.IsOwn(&c.Parsed), countersign.IsAct(&c.Parsed):
		return true
	}
	return c.Body != nil && !plainlyHoldsNoRecord(c.Body)
}

// plainlyHoldsNoRecord reports whether a body ends as the server writes one with no record.
func plainlyHoldsNoRecord(body []byte) bool {
	const saltAndEnd = 32 + len(`"}`)
	start := len(body) - saltAndEnd
	return start > 0 && bytes.HasSuffix(body[:start], []byte(`,"record":null,"salt":"`)) &&
		bytes.IndexByte(body[start:], '"') == saltAndEnd-len(`"}`)
}

// decode returns an entry, but for what came before it.
func decode(c *evidence.Checked) *entry {
	e := spareEntries.Get().(*entry)
	*e = entry{Event: c.Parsed, hash: c.Hash, files: c.Attachments, size: len(c.Body),
		absent: c.Body == nil && !c.Parsed.BodyHash.IsZero(), buffer: e.buffer}
	if countersign.IsOwn(&c.Parsed) && c.Body != nil {
		e.buffer = append(e.buffer[:0], c.Body...)
		e.signing = e.buffer
	}
	if kind := record.Lookup(e.SubjectType); kind != nil && kind.Name == e.SubjectType {
		e.kind = kind
	}
	switch {
	case c.Body == nil:
	case e.signing != nil && plainlyHoldsNoRecord(c.Body): // The audit of signatures reads its data.
	case e.kind != nil:
		e.readRecord(c.Body)
		if e.after != nil {
			record.MarkNotSupplied(e.after, record.NotSuppliedIn(c)...)
		}
	default:
		body, _ := evidence.ParseBody(c.Body) // The verifier has passed its form.
		e.data = body.Data
		if body.Record != nil && !e.AboutRecord() {
			e.flaw = flaw{what: fmt.Sprintf("It holds a record, but is filed under %q, where no list or check looks.",
				e.SubjectType)}
		}
	}
	if e.data.Kind() == '{' && string(e.data) != "{}" {
		e.facts = record.DecodeFacts(e.data)
	}
	return e
}

// readRecord reads a body strictly, and failing that, as far as it can.
func (e *entry) readRecord(text []byte) {
	body := struct {
		Data   jsontext.Value `json:"data"`
		Record record.Record  `json:"record"`
		Salt   string         `json:"salt"`
	}{Record: e.kind.New()}
	err := json.Unmarshal(text, &body, json.RejectUnknownMembers(true))
	if err != nil {
		e.flaw, body.Record = flawIn(e.kind, err), e.kind.New()
		if json.Unmarshal(text, &body) != nil {
			return
		}
	}
	e.data, e.after = body.Data, body.Record
}

// flawIn words the error of a strict reading.
func flawIn(kind *record.Kind, err error) flaw {
	semantic, ok := errors.AsType[*json.SemanticError](err)
	if !ok {
		return flaw{what: "Its record cannot be read."}
	}
	member := semantic.JSONPointer.LastToken()
	if !errors.Is(err, json.ErrUnknownName) {
		return flaw{what: fmt.Sprintf("Its record cannot be read: the member %.60q is not of the right form.", member),
			maybeNewer: true}
	}
	if f := fieldInAnyCase(kind.Fields(), member); f != nil {
		return flaw{what: fmt.Sprintf(
			"It has the member %.60q, which is “%s” in another letter case, and so is not read.", member, f.Label)}
	}
	return flaw{what: fmt.Sprintf("It has the member %.60q, which this program does not know.", member), maybeNewer: true}
}

func fieldInAnyCase(fields []*record.Field, member string) *record.Field {
	for _, f := range fields {
		if strings.EqualFold(f.Name, member) {
			return f
		}
		if column := fieldInAnyCase(f.Columns, member); column != nil {
			return column
		}
	}
	return nil
}

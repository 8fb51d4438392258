package evidence

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"
)

// errNewerFormat is returned for an event of a version that this package does not know.
var errNewerFormat = errors.New("the event's format version is not known")

// ParseEvent reads an event line. It accepts members that it does not know, and
// refuses duplicate, missing and ill-formed ones.
func ParseEvent(line []byte) (Event, error) {
	// Nearly every line is laid out exactly as Line writes it. Any other is
	// put into that layout first, so that one set of rules judges the values.
	if event, err := parseLaidOut(line); err == nil {
		return event, nil
	}
	laidOut, err := layOut(line)
	if err != nil {
		return Event{}, err
	}
	return parseLaidOut(laidOut)
}

var eventMembers = []string{
	"action", "actorRole", "actorUserId", "arId", "arSeq", "at", "bodyHash", "clientHash", "final",
	"prevHash", "seq", "sessionId", "stepUpSeq", "subjectId", "subjectType", "tenantId", "v",
}

func layOut(line []byte) ([]byte, error) {
	var members map[string]jsontext.Value
	if err := json.Unmarshal(line, &members); err != nil {
		return nil, err
	}
	if v := members["v"]; v.Kind() == '0' && string(v) != "1" {
		return nil, fmt.Errorf("%w: %.20s", errNewerFormat, v)
	}
	if err := scanPart(line, nil); err != nil {
		return nil, err
	}
	known := make(map[string]jsontext.Value, len(eventMembers))
	for _, name := range eventMembers {
		known[name] = members[name]
		if known[name] == nil {
			return nil, fmt.Errorf("the member %q is missing", name)
		}
	}
	text, err := json.Marshal(known)
	if err != nil {
		return nil, err
	}
	return canonical(text)
}

func parseLaidOut(line []byte) (Event, error) {
	c := cursor{rest: line}
	e := Event{
		Action:      c.member(`{"action":`).text(),
		ActorRole:   c.member(`,"actorRole":`).text(),
		ActorUserID: c.member(`,"actorUserId":`).optionalID(),
		ARID:        c.member(`,"arId":`).optionalID(),
		ARSeq:       c.member(`,"arSeq":`).optionalSeq(),
		At:          c.member(`,"at":`).time(),
		BodyHash:    c.member(`,"bodyHash":`).optionalHash(),
		ClientHash:  c.member(`,"clientHash":`).optionalHash(),
		Final:       c.member(`,"final":`).boolean(),
		PrevHash:    c.member(`,"prevHash":`).hash(),
		Seq:         c.member(`,"seq":`).seq(),
		SessionID:   c.member(`,"sessionId":`).optionalID(),
		StepUpSeq:   c.member(`,"stepUpSeq":`).optionalSeq(),
		SubjectID:   c.member(`,"subjectId":`).id(),
		SubjectType: c.member(`,"subjectType":`).text(),
		TenantID:    c.member(`,"tenantId":`).id(),
	}
	c.member(`,"v":`).require(string(c.rest) == "1}")
	switch {
	case c.bad != "":
		return Event{}, fmt.Errorf("the member %s is not well formed", c.bad[1:len(c.bad)-1])
	case (e.ARID == uuid.Nil) != (e.ARSeq == NoSeq):
		return Event{}, errors.New(`"arId" and "arSeq" must both be null, or neither`)
	case e.ActorUserID == uuid.Nil && e.ActorRole != RoleSystem:
		return Event{}, errors.New(`"actorUserId" is null, but the actor is not the system`)
	}
	return e, nil
}

// A cursor reads the members of a laid-out event in order, and remembers the
// first that was bad.
type cursor struct {
	rest         []byte
	current, bad string
}

func (c *cursor) require(ok bool) {
	if !ok && c.bad == "" {
		c.bad = c.current
	}
}

func (c *cursor) take(literal string) bool {
	ok := len(c.rest) >= len(literal) && string(c.rest[:len(literal)]) == literal
	if ok {
		c.rest = c.rest[len(literal):]
	}
	return ok
}

func (c *cursor) member(prefix string) *cursor {
	if !c.take(prefix) {
		// If the next member is not where it should be, the fault is in the end of the one before.
		if c.current == "" {
			c.current = prefix
		}
		c.require(false)
	}
	c.current = prefix
	return c
}

// quoted takes a string of exactly n bytes.
func (c *cursor) quoted(n int) []byte {
	if len(c.rest) < n+2 || c.rest[0] != '"' || c.rest[n+1] != '"' {
		c.require(false)
		return make([]byte, n)
	}
	text := c.rest[1 : n+1]
	c.rest = c.rest[n+2:]
	return text
}

func (c *cursor) text() string {
	if len(c.rest) > 0 && c.rest[0] == '"' {
		if n := ordinaryBytes(c.rest[1:]); n > 0 && n+1 < len(c.rest) && c.rest[n+1] == '"' {
			return string(c.quoted(n))
		}
	}
	return c.escapedText()
}

func (c *cursor) escapedText() string {
	end := 1
	for ; end < len(c.rest) && c.rest[end] != '"'; end++ {
		if c.rest[end] == '\\' {
			end++
		}
	}
	text, err := jsontext.AppendUnquote(nil, `"`+string(c.quoted(end-1))+`"`)
	c.require(err == nil && len(text) > 0)
	return string(text)
}

func (c *cursor) id() uuid.UUID {
	id, ok := parseID(c.quoted(idLength))
	c.require(ok && id != uuid.Nil)
	return id
}

const idLength = 36

// parseID reads an id of that length, in its one spelling.
func parseID(t []byte) (id uuid.UUID, ok bool) {
	var digits [2 * len(id)]byte
	copy(digits[:8], t[:8])
	copy(digits[8:12], t[9:13])
	copy(digits[12:16], t[14:18])
	copy(digits[16:20], t[19:23])
	copy(digits[20:], t[24:idLength])
	ok = decodeLowerHex(id[:], digits[:])
	return id, ok && t[8] == '-' && t[13] == '-' && t[18] == '-' && t[23] == '-'
}

func (c *cursor) optionalID() uuid.UUID {
	if c.take(null) {
		return uuid.Nil
	}
	return c.id()
}

func (c *cursor) hash() (h Hash) {
	c.require(decodeLowerHex(h[:], c.quoted(2*len(h))))
	return h
}

func (c *cursor) optionalHash() Hash {
	if c.take(null) {
		return Hash{}
	}
	h := c.hash()
	c.require(!h.IsZero())
	return h
}

func (c *cursor) seq() int64 {
	digits := c.rest[:max(bytes.IndexByte(c.rest, ','), 0)]
	c.rest = c.rest[len(digits):]
	n, err := parseInteger(digits)
	c.require(err == nil && (digits[0] >= '1' || string(digits) == "0"))
	return n
}

func (c *cursor) optionalSeq() int64 {
	if c.take(null) {
		return NoSeq
	}
	return c.seq()
}

func (c *cursor) boolean() bool {
	if c.take("true") {
		return true
	}
	c.require(c.take("false"))
	return false
}

func (c *cursor) time() (t time.Time) {
	text := c.quoted(len(TimeLayout))
	c.require(text[10] == 'T' && text[19] == '.' && text[26] == 'Z' && t.UnmarshalText(text) == nil)
	return t
}

package evidence_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"regexp"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// This file reads parts as docs/format.md says to, slowly and with another JSON
// library, for the fuzz tests to hold the real parsers to.

type object = map[string]any

// surrogate matches the escapes that encoding/json mends where the format refuses them.
var surrogate = regexp.MustCompile(`(?i)\\ud[89a-f]`)

// referencePart returns nil for a part that breaks the general rules.
func referencePart(text []byte) object {
	if !utf8.Valid(text) || !json.Valid(text) {
		return nil
	}
	r := valueReader{Decoder: json.NewDecoder(bytes.NewReader(text))}
	r.UseNumber()
	if part, ok := r.value().(object); ok && !r.bad {
		return part
	}
	return nil
}

// A valueReader reads valid JSON, so its tokens cannot fail.
type valueReader struct {
	*json.Decoder
	bad bool
}

func (r *valueReader) value() any {
	token, _ := r.Token()
	switch token {
	case json.Delim('{'):
		members := object{}
		for r.More() {
			name := r.value().(string)
			_, twice := members[name]
			members[name] = r.value()
			r.bad = r.bad || twice
		}
		r.value()
		return members
	case json.Delim('['):
		var elements []any
		for r.More() {
			elements = append(elements, r.value())
		}
		r.value()
		return elements
	}
	if number, ok := token.(json.Number); ok {
		n, err := number.Int64()
		r.bad = r.bad || err != nil || n > 1<<53 || n < -1<<53
		return n
	}
	return token
}

// members reads an object's members by type, and remembers whether any was wrong.
type members struct {
	object
	bad bool
}

func member[T any](m *members, name string, valid func(T) bool) T {
	value, ok := m.object[name].(T)
	m.bad = m.bad || !ok || !valid(value)
	return value
}

func orNull[T any](m *members, name string, null T, read func(string) T) T {
	if value, present := m.object[name]; present && value == nil {
		return null
	}
	return read(name)
}

func (m *members) text(name string) string {
	return member(m, name, func(s string) bool { return s != "" })
}

func (m *members) count(name string) int64 {
	return member(m, name, func(n int64) bool { return n >= 0 })
}

func (m *members) id(name string) uuid.UUID {
	id, _ := uuid.Parse(m.text(name))
	m.bad = m.bad || id == uuid.Nil || id.String() != m.text(name)
	return id
}

func (m *members) anyHash(name string) (h evidence.Hash) {
	decoded, _ := hex.DecodeString(m.text(name))
	copy(h[:], decoded)
	m.bad = m.bad || h.String() != m.text(name)
	return h
}

func (m *members) hash(name string) evidence.Hash {
	h := m.anyHash(name)
	m.bad = m.bad || h.IsZero()
	return h
}

func referenceEvent(line []byte) (e evidence.Event, ok bool) {
	m := &members{object: referencePart(line)}
	e = evidence.Event{
		Action: m.text("action"), ActorRole: m.text("actorRole"), ActorUserID: orNull(m, "actorUserId", uuid.Nil, m.id),
		ARID: orNull(m, "arId", uuid.Nil, m.id), ARSeq: orNull(m, "arSeq", evidence.NoSeq, m.count),
		BodyHash: orNull(m, "bodyHash", evidence.Hash{}, m.hash), ClientHash: orNull(m, "clientHash", evidence.Hash{}, m.hash),
		Final: member(m, "final", func(bool) bool { return true }), PrevHash: m.anyHash("prevHash"), Seq: m.count("seq"),
		SessionID: orNull(m, "sessionId", uuid.Nil, m.id), StepUpSeq: orNull(m, "stepUpSeq", evidence.NoSeq, m.count),
		SubjectID: m.id("subjectId"), SubjectType: m.text("subjectType"), TenantID: m.id("tenantId"),
	}
	e.At, _ = time.Parse(evidence.TimeLayout, m.text("at"))
	return e, m.count("v") == 1 && e.At.Format(evidence.TimeLayout) == m.text("at") && !m.bad &&
		(e.ARID == uuid.Nil) == (e.ARSeq == evidence.NoSeq) && (e.ActorUserID != uuid.Nil || e.ActorRole == "system")
}

// referenceBody returns the files that the body of a record lists.
func referenceBody(line []byte, subject uuid.UUID) (files []evidence.Attachment, ok bool) {
	record, _ := referencePart(line)["record"].(object)
	listed, _ := record["attachments"].([]any)
	for _, element := range listed {
		file, _ := element.(object)
		name, _ := file["name"].(string)
		m := &members{object: file}
		files = append(files, evidence.Attachment{Name: name, SHA256: m.hash("sha256"), Size: m.count("size")})
		if m.bad {
			return nil, false
		}
	}
	return files, record["id"] == subject.String()
}

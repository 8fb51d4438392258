package evidence

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"
)

// A Body holds the whole record after an event, and facts about the action.
type Body struct {
	Data   jsontext.Value `json:"data"`
	Record jsontext.Value `json:"record"`
	Salt   string         `json:"salt"`
}

// NewBody returns a salted body in canonical JSON. Either argument may be nil.
func NewBody(data, record []byte) ([]byte, error) {
	return marshalPart(Body{Data: data, Record: record, Salt: newSalt()})
}

// ParseBody reads a body. A null member is left nil.
func ParseBody(line []byte) (Body, error) {
	var body Body
	if err := json.Unmarshal(line, &body); err != nil {
		return Body{}, fmt.Errorf("read body: %w", err)
	}
	if body.Data.Kind() == 'n' {
		body.Data = nil
	}
	if body.Record.Kind() == 'n' {
		body.Record = nil
	}
	return body, nil
}

// Client says where a request came from.
type Client struct {
	IP        string `json:"ip"`
	Salt      string `json:"salt"`
	UserAgent string `json:"userAgent"`
}

// NewClient returns a salted client part in canonical JSON.
func NewClient(ip, userAgent string) ([]byte, error) {
	return marshalPart(Client{IP: ip, Salt: newSalt(), UserAgent: userAgent})
}

// The salt keeps an erased part from being guessed from its hash.
func newSalt() string {
	var salt [16]byte
	rand.Read(salt[:])
	return hex.EncodeToString(salt[:])
}

// An Attachment is a file that a record lists.
type Attachment struct {
	Name   string `json:"name"`
	SHA256 Hash   `json:"sha256"`
	Size   int64  `json:"size"`
}

// ErrAttachmentChanged is returned for a file that is not the one its record lists.
var ErrAttachmentChanged = errors.New("the file does not match its recorded hash and size")

// Copy copies src to dst, and returns [ErrAttachmentChanged] if it was not the
// attachment. It reads at most one byte more than the attachment's size.
func (a Attachment) Copy(dst io.Writer, src io.Reader) error {
	digest := sha256.New()
	size, err := io.Copy(io.MultiWriter(dst, digest), io.LimitReader(src, a.Size+1))
	if err != nil {
		return err
	}
	if size != a.Size || Hash(digest.Sum(nil)) != a.SHA256 {
		return ErrAttachmentChanged
	}
	return nil
}

// inspectBody checks a body's form against its event, and returns the files it lists.
func inspectBody(event *Event, line []byte) (files []Attachment, err error) {
	if id, plain := skim(line); plain && (!event.AboutRecord() || isQuotedID(id, event.SubjectID)) {
		return nil, nil
	}
	var named bool
	inRecord := func(s *scanner, name []byte) error {
		switch string(name) {
		case "id":
			id, err := s.value()
			named = string(unquote(id)) == event.SubjectID.String()
			return err
		case "attachments":
			if s.PeekKind() != '[' {
				break
			}
			return s.array(func() error {
				file, err := s.attachment()
				files = append(files, file)
				return err
			})
		}
		return s.skip()
	}
	err = scanPart(line, func(s *scanner, name []byte) error {
		if string(name) == "record" && s.PeekKind() == '{' {
			return s.object(inRecord)
		}
		return s.skip()
	})
	if err == nil && event.AboutRecord() && !named {
		err = errors.New("it does not hold the record that its event names")
	}
	return files, err
}

func (s *scanner) attachment() (Attachment, error) {
	file := Attachment{Size: -1}
	err := s.object(func(s *scanner, quoted []byte) error {
		name := string(quoted)
		value, err := s.value()
		switch {
		case err != nil:
		case name == "name":
			file.Name = string(unquote(value))
		case name == "sha256":
			err = file.SHA256.UnmarshalText(unquote(value))
		case name == "size":
			file.Size, err = parseInteger(value)
		}
		return err
	})
	if err == nil && (file.SHA256.IsZero() || file.Size < 0) {
		err = errors.New("an attachment lacks its hash or its size")
	}
	return file, err
}

func isQuotedID(quoted []byte, id uuid.UUID) bool {
	if len(quoted) != idLength+2 || quoted[0] != '"' {
		return false
	}
	named, ok := parseID(quoted[1:])
	return ok && named == id
}

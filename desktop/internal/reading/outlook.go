package reading

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/richardlehane/mscfb"
)

// The properties of a message, by their numbers in Microsoft's MS-OXPROPS.
const (
	propertyClass, propertySubject                      = "001A", "0037"
	propertySender, propertySenderAddress, propertySMTP = "0C1A", "0C1F", "5D01"
	propertyTo, propertyCc, propertyBcc                 = "0E04", "0E03", "0E02"
	propertyBody, propertyRichText, propertyHTML        = "1000", "1009", "1013"
	propertyFile, propertyFileName, propertyDisplayName = "3701", "3707", "3001"
	tagSent, tagReceived                                = 0x00390040, 0x0E060040
)

// The names in a message's compound file.
const (
	streamPrefix         = "__substg1.0_"
	attachmentPrefix     = "__attach_version1.0_"
	fixedPropertiesEntry = "__properties_version1.0"
)

// A storage is a folder in a compound file.
type storage struct {
	streams  map[string][]byte
	storages map[string]*storage
}

func newStorage() *storage { return &storage{map[string][]byte{}, map[string]*storage{}} }

func openOutlook(ctx context.Context, content []byte, depth int) (*Document, error) {
	root, err := readCompoundFile(content)
	switch {
	case err != nil:
		return nil, err
	case root.streams["EncryptedPackage"] != nil:
		return nil, encrypted("Office document")
	case root.streams[fixedPropertiesEntry] == nil:
		return nil, errOtherFormat // The old formats of Word and Excel are compound files too.
	case strings.EqualFold(root.text(propertyClass), "IPM.Note.SMIME"):
		return nil, encrypted(Outlook)
	}
	return root.message().document(ctx, Outlook, depth)
}

func readCompoundFile(content []byte) (*storage, error) {
	reader, err := mscfb.New(bytes.NewReader(content))
	if err != nil {
		return nil, damaged("Outlook or Office file")
	}
	root, left := newStorage(), int64(len(content))
	for _, file := range reader.File[1:] {
		if file.FileInfo().IsDir() {
			continue
		}
		left -= file.Size
		if file.Size < 0 || left < 0 {
			return nil, damaged("Outlook or Office file")
		}
		stream := make([]byte, file.Size)
		if _, err := io.ReadFull(file, stream); err != nil {
			return nil, damaged("Outlook or Office file")
		}
		root.at(file.Path).streams[file.Name] = stream
	}
	return root, nil
}

// at returns the storage at a path, making it if need be.
func (s *storage) at(path []string) *storage {
	for _, name := range path {
		if s.storages[name] == nil {
			s.storages[name] = newStorage()
		}
		s = s.storages[name]
	}
	return s
}

// text returns a property that is kept as UTF-16, in a code page, or as bytes.
func (s *storage) text(property string) string {
	name := streamPrefix + property
	text := cmp.Or(fromUTF16(s.streams[name+"001F"]), decode(s.streams[name+"001E"]), decode(s.streams[name+"0102"]))
	return strings.TrimRight(text, "\x00")
}

func (s *storage) message() *message {
	from := s.text(propertySender)
	if address := cmp.Or(s.text(propertySMTP), s.text(propertySenderAddress)); address != from && address != "" {
		from += " <" + address + ">"
	}
	m := &message{
		headers: []header{
			{"From", from}, {"To", s.text(propertyTo)}, {"Cc", s.text(propertyCc)}, {"Bcc", s.text(propertyBcc)},
			{"Date", cmp.Or(s.moment(tagSent), s.moment(tagReceived))}, {"Subject", s.text(propertySubject)},
		},
		body: cmp.Or(s.text(propertyBody), htmlText(s.text(propertyHTML))),
	}
	if m.body == "" && s.streams[streamPrefix+propertyRichText+"0102"] != nil {
		m.body = "[The body is kept only as rich text, which Counterfoil cannot show. Save a copy to read it.]"
	}
	for _, name := range slices.Sorted(maps.Keys(s.storages)) {
		if strings.HasPrefix(name, attachmentPrefix) {
			m.files = append(m.files, s.storages[name].enclosure())
		}
	}
	return m
}

func (s *storage) enclosure() enclosure {
	e := enclosure{
		name:    cmp.Or(s.text(propertyFileName), s.text(propertyDisplayName), "a file with no name"),
		content: s.streams[streamPrefix+propertyFile+"0102"],
	}
	inner := s.storages[streamPrefix+propertyFile+"000D"]
	if inner != nil && inner.streams[fixedPropertiesEntry] != nil {
		e.message = inner.message()
	}
	return e
}

// moment returns a property that is a time, or "". Such properties are 16 bytes each, after a header of 24 or 32.
func (s *storage) moment(tag uint32) string {
	const ticksPerSecond, secondsFrom1601 = 10_000_000, 11_644_473_600
	fixed := s.streams[fixedPropertiesEntry]
	for at := 32 - len(fixed)%16; at+16 <= len(fixed); at += 16 {
		if binary.LittleEndian.Uint32(fixed[at:]) == tag {
			seconds := int64(binary.LittleEndian.Uint64(fixed[at+8:])/ticksPerSecond) - secondsFrom1601
			return time.Unix(seconds, 0).UTC().Format(time.RFC1123Z)
		}
	}
	return ""
}

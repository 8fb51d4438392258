package store

import (
	"bytes"
	"crypto/hmac"
	"sync"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// maxVerifiedBytes bounds the text in [verifiedRows], which starts afresh when it is full.
const maxVerifiedBytes = 4 << 20

// verifiedRows remembers the rows that nearly every write reads: its firm's, its user's and its AR's. A row
// is still read each time. If it is byte for byte one whose MAC was good, it need not be parsed again.
type verifiedRows struct {
	mu    sync.Mutex
	rows  map[rowVersion]verifiedRow
	bytes int
}

type rowVersion struct {
	tenant uuid.UUID
	kind   *record.Kind
	seq    int64
}

type verifiedRow struct {
	text, mac []byte
	record    record.Record
}

// openRow returns the record in a row, or nil if its MAC is bad. It may keep text and mac.
func (s *Store) openRow(version rowVersion, text, mac []byte) (record.Record, error) {
	known := s.verified.get(version)
	if known.record != nil && hmac.Equal(known.mac, mac) && bytes.Equal(known.text, text) {
		return record.Clone(known.record), nil
	}
	if !hmac.Equal(mac, RowMAC(s.Keys, version.tenant, version.seq, text)) {
		return nil, nil
	}
	r, err := version.kind.Decode(text)
	if kind := version.kind; err == nil && (kind == record.Firms || kind == record.Users || kind == record.ARs) {
		s.verified.put(version, verifiedRow{text, mac, record.Clone(r)})
	}
	return r, err
}

func (v *verifiedRows) get(version rowVersion) verifiedRow {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.rows[version]
}

func (v *verifiedRows) put(version rowVersion, row verifiedRow) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.rows == nil || v.bytes > maxVerifiedBytes {
		v.rows, v.bytes = map[rowVersion]verifiedRow{}, 0
	}
	v.rows[version] = row
	v.bytes += len(row.text)
}

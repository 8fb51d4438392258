package tsa

import (
	"bytes"
	"crypto"
	"math/big"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"time"

	"github.com/digitorus/timestamp"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

// Each fuzzing process has an authority of its own, so this takes an edit and not a reply.
func FuzzAnEditedReplyGivesTheTrueTimeOrNone(f *testing.F) {
	authority, digest, nonce := logtest.NewAuthority(f, "Example TSA"), evidence.Sum([]byte("checkpoint")), big.NewInt(7)
	stamped := time.Date(2026, time.January, 5, 9, 0, 0, 0, time.UTC)
	authority.Now = func() time.Time { return stamped }
	asked := timestamp.Request{HashAlgorithm: crypto.SHA256, HashedMessage: digest[:], Nonce: nonce, Certificates: true}
	query, err := asked.Marshal()
	if err != nil {
		f.Fatal(err)
	}
	answer := httptest.NewRecorder()
	authority.ServeHTTP(answer, httptest.NewRequest(http.MethodPost, "/", bytes.NewReader(query)))
	whole := answer.Body.Bytes()
	f.Add(uint16(0), uint8(0), []byte{})
	f.Add(uint16(8), uint8(1), []byte{2})
	f.Fuzz(func(t *testing.T, at uint16, cut uint8, insert []byte) {
		from := int(at) % len(whole)
		reply := slices.Concat(whole[:from], insert, whole[min(from+int(cut), len(whole)):])
		der, token, err := open(reply, digest, nonce)
		if err == nil && (!token.At.Equal(stamped) || !bytes.Contains(reply, der)) || err != nil && bytes.Equal(reply, whole) {
			t.Fatalf("%x is read as %+v, %v", reply, token, err)
		}
		if _, _, err := open(reply, digest, big.NewInt(8)); err == nil {
			t.Fatalf("%x answers another request", reply)
		}
	})
}

package evidence_test

import (
	"encoding/base64"
	"encoding/pem"
	"slices"
	"testing"
	"time"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

// edited replaces a few bytes. Each fuzzing process makes keys of its own, so these tests take an edit and not a file.
func edited(whole []byte, at uint16, cut uint8, insert []byte) []byte {
	from := int(at) % len(whole)
	return slices.Concat(whole[:from], insert, whole[min(from+int(cut), len(whole)):])
}

func addEdits(f *testing.F) {
	f.Add(uint16(0), uint8(0), []byte{})
	for at := uint16(1); at < 1200; at += 97 {
		f.Add(at, uint8(1), []byte{0x82})
	}
}

func FuzzNoEditedTokenIsTrustedToSayAnythingElse(f *testing.F) {
	authority, digest := logtest.NewAuthority(f, "Example TSA"), evidence.Sum([]byte("checkpoint"))
	stamped := time.Date(2026, time.January, 5, 9, 0, 0, 0, time.UTC)
	whole, trust := authority.Token(digest, stamped), evidence.NewTSATrust(authority.Roots)
	addEdits(f)
	f.Fuzz(func(t *testing.T, at uint16, cut uint8, insert []byte) {
		der := edited(whole, at, cut, insert)
		token, err := evidence.OpenToken(der, digest)
		trusted := err == nil && trust.Trusts(token)
		if trusted && (!token.At.Equal(stamped) || token.Authority != "Example TSA") || !trusted && slices.Equal(der, whole) {
			t.Fatalf("%x is read as %+v, %v", der, token, err)
		}
		if _, err := evidence.OpenToken(der, evidence.Sum(nil)); err == nil {
			t.Fatalf("%x stamps another digest", der)
		}
	})
}

func FuzzNoRootIsDroppedInSilence(f *testing.F) {
	whole := slices.Concat(logtest.NewAuthority(f, "One").RootPEM, logtest.NewAuthority(f, "Two").RootPEM)
	addEdits(f)
	f.Fuzz(func(t *testing.T, at uint16, cut uint8, insert []byte) {
		file := edited(whole, at, cut, insert)
		roots, err := evidence.ParseTSARoots(file)
		if err != nil && !slices.Equal(file, whole) {
			return
		}
		// No edit is long enough to take a certificate away, so each one is either read or complained of.
		if len(roots) != 2 {
			t.Fatalf("%s gives %v, %v", file, roots, err)
		}
		for _, root := range roots {
			var saved evidence.TSARoot
			text, _ := root.MarshalText()
			var block *pem.Block
			if block, file = pem.Decode(file); saved.UnmarshalText(text) != nil || saved != root ||
				string(text) != base64.StdEncoding.EncodeToString(block.Bytes) {
				t.Fatalf("%v is saved as %v", root, saved)
			}
		}
	})
}

func FuzzOnlyTheSignedRevocationIsRead(f *testing.F) {
	log := logtest.New(f, stampsBegin)
	addBeats(log, 4)
	want := log.Revoke(log.Key, 3)
	addEdits(f)
	f.Fuzz(func(t *testing.T, at uint16, cut uint8, insert []byte) {
		signed := edited([]byte(want.Note), at, cut, insert)
		got, err := evidence.ParseRevocation(signed)
		if got.Note = want.Note; err == nil && got != want || err != nil && string(signed) == want.Note {
			t.Fatalf("%s is read as %+v, %v", signed, got, err)
		}
	})
}

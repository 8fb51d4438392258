package countersign_test

import (
	"bytes"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
)

var exampleNote = must(signer.Sign(countersign.Statement{
	Tenant: user, Acts: countersign.PositionsOf(12, 15, 16, 17), Last: evidence.Sum([]byte("last")),
}))

func FuzzOnlyWhatWasSignedVerifies(f *testing.F) {
	f.Add(exampleNote.Signed)
	f.Add([]byte(must(signer.Endorse(signer.Key)).Note))
	f.Fuzz(func(t *testing.T, signed []byte) {
		note, err := countersign.ParseNote(signed)
		verified := err == nil && note.Verify()
		if verified && (!reflect.DeepEqual(note.Statement, exampleNote.Statement) || note.Key != signer.Key) ||
			!verified && bytes.Equal(signed, exampleNote.Signed) {
			t.Fatalf("%q is read as %+v, %v", signed, note, err)
		}
	})
}

// referencePositions reads runs of entries in the plainest way, and returns nil for anything else.
func referencePositions(text string) (runs countersign.Positions) {
	for run := range strings.SplitSeq(text, ",") {
		ends := aRun.FindStringSubmatch(run)
		if ends == nil {
			return nil
		}
		from, _ := strconv.ParseInt(ends[1], 10, 64) // One that is too large gives the largest.
		to := from
		if ends[2] != "" {
			to, _ = strconv.ParseInt(ends[2], 10, 64)
		}
		if to < from || to > evidence.MaxInteger || runs != nil && from <= runs.Last() {
			return nil
		}
		runs = append(runs, evidence.Range{From: from, To: to})
	}
	return runs
}

var aRun = regexp.MustCompile(`^(\d+)(?:-(\d+))?$`)

func FuzzPositionsAgreeWithAPlainReading(f *testing.F) {
	for _, seed := range []string{"12,15-17,20", "0", "3-3,4", "9007199254740991", "1-2-3", "+1"} {
		f.Add(seed, int64(16))
	}
	f.Fuzz(func(t *testing.T, text string, seq int64) {
		if strings.Contains(text, "\n") || len(text) > 2*countersign.MaxRuns {
			t.Skip()
		}
		note, err := countersign.ParseNote(bytes.Replace(exampleNote.Signed, []byte("12,15-17"), []byte(text), 1))
		want, has := referencePositions(text), false
		for _, run := range want {
			has = has || run.From <= seq && seq <= run.To
		}
		if !reflect.DeepEqual(note.Acts, want) || (err == nil) != (want != nil) || note.Acts.Has(seq) != has ||
			!reflect.DeepEqual(referencePositions(want.String()), want) {
			t.Fatalf("%q is read as %v, %v, want %v", text, note.Acts, err, want)
		}
	})
}

func FuzzTheShortcutToANoteAgreesWithADecoder(f *testing.F) {
	f.Add(must(evidence.NewBody(fmt.Appendf(nil, `{"note":%q}`, exampleNote.Signed), nil)))
	f.Add(fmt.Appendf(nil, `{"data":{"note":%q,"key":"},\""},"salt":""}`, exampleNote.Signed))
	f.Fuzz(func(t *testing.T, body []byte) {
		data, err := countersign.ReadData(body)
		if err != nil {
			t.Skip() // The verifier passes no such body on.
		}
		want, wantErr := countersign.ParseNote([]byte(data.Note))
		if got, err := countersign.NoteIn(body); !reflect.DeepEqual(got, want) || (err == nil) != (wantErr == nil) {
			t.Fatalf("%s gives %+v, %v, want %+v, %v", body, got, err, want, wantErr)
		}
	})
}

func FuzzAUsersKeyHasOneSpelling(f *testing.F) {
	f.Add(signer.Key.String())
	name, rest, _ := strings.Cut(signer.Key.String(), "+")
	f.Add(name + "+" + strings.ToUpper(rest[:8]) + rest[8:])
	f.Fuzz(func(t *testing.T, text string) {
		// A second spelling would have another fingerprint, and could be enrolled again after a revocation.
		key, err := countersign.ParseKey(text)
		if isSigners := strings.EqualFold(text, signer.Key.String()); isSigners && (err == nil) != (key == signer.Key) ||
			err == nil && !strings.HasPrefix(text, "counterfoil-user/"+key.User().String()+"+") {
			t.Fatalf("%q is read as %v, %v", text, key, err)
		}
	})
}

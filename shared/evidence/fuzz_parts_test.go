package evidence_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/memtest"
)

func FuzzEventsAreReadAsTheFormatSays(f *testing.F) {
	line := string(logOf(f, 2).Entries[1].Event)
	for _, edit := range [][2]string{
		{"", ""}, {`{`, `{ "w":[{"x":-1}],`}, {`breach.`, `caf\u00e9\"`}, {`"seq":1`, `"seq":9007199254740992`},
		{`"seq":1`, `"seq":9007199254740993`}, {`"seq":1`, `"seq":01`}, {`"seq":1`, `"seq":1.0`}, {`"arSeq":0`, `"arSeq":-0`},
		{`"v":1`, `"v":1,"\u0076":1`}, {`02-29T09`, `02-30T09`}, {`T09:00:01.`, `T9:00:01.0`}, {`.000000Z`, `,000000Z`},
	} {
		f.Add([]byte(strings.Replace(line, edit[0], edit[1], 1)))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		got, err := evidence.ParseEvent(line)
		want, ok := referenceEvent(line)
		switch {
		case err != nil && (!ok || surrogate.Match(line)):
		case err != nil || !ok || !reflect.DeepEqual(got, want):
			t.Fatalf("got %+v, %v\nwant %+v, %t", got, err, want, ok)
		default:
			if again, err := evidence.ParseEvent(got.Line()); err != nil || !reflect.DeepEqual(again, got) {
				t.Fatalf("%s came back as %+v, %v", got.Line(), again, err)
			}
		}
	})
}

var subject = uuid.UUID{15: 1}

// inspectParts judges the parts under an event that has their hashes.
func inspectParts(body, client []byte) (evidence.Checked, error) {
	e := breachEvent(subject)
	return evidence.Inspect(0, (&evidence.Chain{Tenant: subject}).Append(&e, body, client))
}

func FuzzBodiesAndClientPartsAreReadAsTheFormatSays(f *testing.F) {
	file := fmt.Sprintf(`{"name":"a\u00e9","sha256":"%s","size":1}`, evidence.Sum(nil))
	for _, rest := range []string{
		``, `,"n":[1,{"é":null}]`, `,"attachments":[` + file + `]`,
		`,"attachment\u0073":[{}]`, `,"attachments":{}`, `,"n":1e3`, `,"id":1`,
	} {
		f.Add(fmt.Appendf(nil, `{"data":null,"record":{"id":%q%s},"salt":"00"}`, subject, rest))
	}
	f.Fuzz(func(t *testing.T, part []byte) {
		if len(part) == 0 || surrogate.Match(part) {
			t.Skip()
		}
		if _, err := inspectParts(nil, part); (err == nil) != (referencePart(part) != nil) {
			t.Fatalf("as a client part, got %v", err)
		}
		got, err := inspectParts(part, nil)
		if want, ok := referenceBody(part, subject); (err == nil) != ok || ok && !slices.Equal(got.Attachments, want) {
			t.Fatalf("got %+v, %v\nwant %+v, %t", got.Attachments, err, want, ok)
		}
		if _, unread := evidence.ParseBody(part); err == nil && unread != nil && referencePart(part)["salt"] == "00" {
			t.Fatalf("a body that verifies cannot be read: %v", unread)
		}
	})
}

func FuzzAStreamIsSplitWithoutLosingAByte(f *testing.F) {
	for _, seed := range []string{"{}\nnull\n{}\n", "null\n\n\r\n{}\n", "a\nb\nc", ""} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		lines := bytes.SplitAfter(stream, []byte("\n"))
		whole := bytes.Join(lines[:(len(lines)-1)/3*3], nil)
		for _, r := range []io.Reader{bytes.NewReader(stream), iotest.DataErrReader(iotest.OneByteReader(bytes.NewReader(stream)))} {
			var got []byte
			var failed error
			for entry, err := range evidence.ReadStream(r) {
				failed = err
				if err == nil {
					got = entry.AppendLines(got)
				}
			}
			if !bytes.Equal(got, whole) || errors.Is(failed, evidence.ErrCutShort) != (len(whole) < len(stream)) {
				t.Fatalf("got %q, %v", got, failed)
			}
		}
	})
}

func TestDeepOrOverlongInputFailsInBoundedMemory(t *testing.T) {
	refused := func(parse func() error, cause string) {
		t.Helper()
		memtest.Under(t, 16*memtest.MiB, func() {
			if err := parse(); err == nil || !strings.Contains(err.Error(), cause) || len(err.Error()) > 500 {
				t.Errorf("got %.600v, want a short error with %q", err, cause)
			}
		})
	}
	for _, level := range [][2]string{{`[`, `]`}, {`{"a":`, `}`}} {
		const depth = evidence.MaxLine / 7
		deep := []byte(`{"a":` + strings.Repeat(level[0], depth) + "0" + strings.Repeat(level[1], depth) + `}`)
		refused(func() error { return errorOf(evidence.Inspect(0, evidence.Entry{Event: deep})) }, "max depth")
		refused(func() error { return errorOf(inspectParts(deep, nil)) }, "max depth")
		refused(func() error { return errorOf(inspectParts(nil, deep)) }, "max depth")
	}
	lines := []byte(evidence.ProofHeader + strings.Repeat("\na", evidence.MaxProof/2))
	refused(func() error { return errorOf(evidence.ParseProof(lines)) }, "longer than 5 MiB")
	refused(func() error { return errorOf(evidence.ParseProof(lines[:evidence.MaxProof])) }, "does not carry an entry")
}

func errorOf[T any](_ T, err error) error { return err }

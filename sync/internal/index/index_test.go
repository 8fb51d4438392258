package index

import (
	"bytes"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
)

func FuzzWalkAgreesWithADecoder(f *testing.F) {
	f.Add(`{"data":{"record":{"a":1}},"record":{"a":"x\\","b":[{"c":"}\",:"},"d"],"\u0065":null,"":-1},"salt":"s"}`)
	f.Add(`{ "record" : { "a" : [ ] , "b" : "y" } , "z" : { "a" : "no" } }`)
	f.Add(`{"record":["a",{"b":"c"}]}`)
	f.Fuzz(func(t *testing.T, body string) {
		var top map[string]jsontext.Value
		if json.Unmarshal([]byte(body), &top) != nil || bytes.ContainsRune([]byte(body), '\n') {
			t.Skip("the verifier refuses it")
		}
		var wantMembers map[string]jsontext.Value
		_ = json.Unmarshal(top["record"], &wantMembers) // What is not an object has no members.
		var wantTexts, texts []string
		for decoder := jsontext.NewDecoder(bytes.NewBufferString(body)); ; {
			token, err := decoder.ReadToken()
			if err != nil {
				break
			}
			if holder, count := decoder.StackIndex(decoder.StackDepth()); token.Kind() == '"' && (holder == '[' || count%2 == 0) {
				wantTexts = append(wantTexts, token.String())
			}
		}
		members := map[string]jsontext.Value{}
		walk([]byte(body), func(quoted []byte) { texts = append(texts, string(unquote(quoted))) },
			func(name, value []byte) { members[string(name)] = value })
		if !slices.Equal(texts, wantTexts) || !maps.EqualFunc(members, wantMembers, func(a, b jsontext.Value) bool {
			return bytes.Equal(a, b)
		}) {
			t.Errorf("got %q and %s, want %q and %s", texts, members, wantTexts, wantMembers)
		}
	})
}

func example() Stored {
	b := NewBuilder(10)
	for _, title := range []string{"Late fee", "Fée waived"} {
		b.Add(&evidence.Checked{
			Parsed: evidence.Event{SubjectType: "breach"},
			Entry:  evidence.Entry{Body: []byte(`{"record":{"title":"` + title + `"}}`)},
		})
	}
	return b.Finish()
}

// The checksum is made right, so that it is the readers that are tested.
func FuzzStoredBytesAreRefusedOrSafeToRead(f *testing.F) {
	stored := example()
	f.Add(stored.Directory[:len(stored.Directory)-32])
	f.Add(stored.Words[:len(stored.Words)-32])
	f.Fuzz(func(t *testing.T, content []byte) {
		sealed := seal(10, slices.Clone(content))
		if s, err := Decode(10, 12, sealed); err == nil {
			New().Append(s)
			if again, err := Decode(10, 12, s.encode()); err != nil || again.Entry(11).Outline(2) != s.Entry(11).Outline(2) {
				t.Errorf("it does not survive being written again: %v", err)
			}
		}
		if stored, err := DecodeWords(10, sealed); err == nil {
			if all, _ := stored.holding(words.Parse(`fe "late fee"`)); len(all) != MaxEntries/64 {
				t.Errorf("room for %d places", 64*len(all))
			}
		}
	})
}

func TestAChangedByteOrAnotherPlaceIsRefused(t *testing.T) {
	stored := example()
	for name, decode := range map[string]func(int64, func([]byte) []byte) error{
		"directory": func(first int64, change func([]byte) []byte) error {
			_, err := Decode(first, first+2, change(slices.Clone(stored.Directory)))
			return err
		},
		"words": func(first int64, change func([]byte) []byte) error {
			_, err := DecodeWords(first, change(slices.Clone(stored.Words)))
			return err
		},
	} {
		if here, there := decode(10, slices.Clip), decode(11, slices.Clip); here != nil || !errors.Is(there, ErrCorrupt) {
			t.Errorf("%s: in its place %v, and in another %v", name, here, there)
		}
		for at := range 100 {
			if decode(10, func(b []byte) []byte { b[at%len(b)] ^= 1; return b }) == nil {
				t.Errorf("%s: byte %d can be changed", name, at)
			}
		}
	}
}

// A stored segment that this program would make differently reads as damage, unless the edition differs too.
func TestSegmentsChangeOnlyWithTheEdition(t *testing.T) {
	stored := example()
	got := evidence.Sum(slices.Concat(stored.Directory, stored.Words)).String()[:16]
	if Edition != "83a7789b0d00b91d" || got != "152639091d0c1961" {
		t.Errorf("edition %s makes %s: if the bytes changed and the edition did not, raise its number; then record both here", Edition, got)
	}
}

// Replicas on disk hold these terms, so a search must respell them as it reads.
func TestTermsAreStoredWithTheLettersThatHaveNoAccent(t *testing.T) {
	if got := storedTerm("ŁóØđßÆı"); got != "łoøđßæı" {
		t.Errorf("the stored term is %q: if that is meant, raise the edition", got)
	}
}

func TestEveryOutlineFitsASegment(t *testing.T) {
	for _, kind := range record.Kinds() {
		if n := len(kind.OutlineFields()); n >= maxFields || (n+3)*MaxEntries >= maxPlaces {
			t.Errorf("%s have %d fields in their outline", kind.Plural, n)
		}
	}
}

// Among 300,000 ids, about ten pairs have the same 32-bit hash.
func TestEachSubjectIsFoundEvenIfAnotherHasItsHash(t *testing.T) {
	random, x := rand.NewChaCha8([32]byte{1}), New()
	var events []evidence.Event
	for x.Size() < 300_000 {
		b := NewBuilder(x.Size())
		for !b.Full() {
			e := evidence.Event{SubjectType: "user", SubjectID: uuid.Must(uuid.NewRandomFromReader(random))}
			if len(events)%100 == 1 {
				e = evidence.Event{SubjectType: "profile", SubjectID: events[len(events)-1].SubjectID}
			}
			events = append(events, e)
			b.Add(&evidence.Checked{Parsed: e})
		}
		x.Append(&b.segment)
	}
	for seq, e := range events {
		if got := x.History(e.SubjectType, e.SubjectID); !slices.Equal(got, []int64{int64(seq)}) {
			t.Fatalf("the subject of entry %d has the entries %d", seq, got)
		}
	}
}

func TestEveryTermWithAPrefixIsFoundAndNoOther(t *testing.T) {
	terms := []string{"", "a", "aa", "ab", "abc", "abd", "b", "ba", "z", "zz", "ω"}
	w := Words{vocabulary: []byte("\x00" + strings.Join(terms, "\x00"))}
	for _, prefix := range append(terms, "0", "abb", "abcd", "c", "zzz", "ωω") {
		var want []int
		for i, term := range terms {
			if strings.HasPrefix(term, prefix) {
				want = append(want, i)
			}
		}
		if got := slices.Collect(w.termsBeginning(prefix)); !slices.Equal(got, want) {
			t.Errorf("%q begins the terms %d, want %d", prefix, got, want)
		}
	}
}

package plain_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/desktop/internal/plain"
	"example.com/counterfoil/desktop/internal/recordtest"
	"example.com/counterfoil/shared/record"
)

// bodyOf lays a record out as a server does. Its numbers may be too large for a real body.
func bodyOf(t testing.TB, data string, r record.Record) []byte {
	body := jsontext.Value(`{"data":` + data + `,"record":` + string(record.Encode(r)) + `,"salt":"00"}`)
	if err := body.Format(jsontext.ReorderRawObjects(true)); err != nil {
		t.Fatal(err)
	}
	return body
}

// read reports whether a body was taken, and fails the test if a strict decoder would have read it otherwise.
func read(t *testing.T, kind *record.Kind, body []byte) (taken bool) {
	t.Helper()
	got, data, taken := plain.Body(kind, body)
	if !taken {
		return false
	}
	want := struct {
		Data   jsontext.Value `json:"data"`
		Record record.Record  `json:"record"`
		Salt   string         `json:"salt"`
	}{Record: kind.New()}
	if err := json.Unmarshal(body, &want, json.RejectUnknownMembers(true)); err != nil {
		t.Fatalf("%s was taken, but a decoder says: %v", body, err)
	}
	if !reflect.DeepEqual(got, want.Record) || string(data) != string(want.Data) {
		t.Fatalf("%s is read as\n%+v with %s, and by a decoder as\n%+v with %s", body, got, data, want.Record, want.Data)
	}
	if got, want := plain.Facts(data), record.DecodeFacts(data); !reflect.DeepEqual(got, want) {
		t.Fatalf("the facts in %s are read as\n%+v, and by a decoder as\n%+v", data, got, want)
	}
	return true
}

var someData = []string{
	`null`, `{}`, `{"from":0,"reason":"It said \"}\" and \\"}`, `{"file":{"name":"a.pdf","size":3},"source":"a.csv"}`,
	`{"newer":[{"record":{}}],"reason":"An unknown member hides no other."}`, `{"on":7,"reason":"It is not read."}`,
}

func TestEveryKindOfRecordIsReadAsADecoderReadsIt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, kind := range record.AllKinds() {
		for i := range 30 {
			if body := bodyOf(t, someData[i%len(someData)], recordtest.Random(t, random, kind)); !read(t, kind, body) {
				t.Fatalf("a %s is declined, which would slow the checks: %s", kind.Name, body)
			}
		}
	}
}

func TestWhatNoServerWritesIsDeclined(t *testing.T) {
	body := func(review string) []byte { return []byte(`{"data":null,"record":` + review + `,"salt":"00"}`) }
	if !read(t, record.Reviews, body(`{"caseRef":"A","findings":[{"critical":true}],"rubricVersion":2,"score":null}`)) {
		t.Fatal("the review from which the others differ is declined")
	}
	for _, review := range []string{
		`null`, `[]`, `{"caseRef": "A"}`, `{"score":1,"caseRef":"A"}`, `{"caseref":"A"}`, `{"caseRef":"A","other":1}`,
		`{"c\u0061seRef":"A"}`, `{"caseRef":null}`, `{"caseRef":1}`, `{"findings":{}}`, `{"findings":[null]}`,
		`{"findings":[{"critical":1}]}`, `{"rubricVersion":2.0}`, `{"rubricVersion":2e1}`, `{"rubricVersion":"2"}`,
		`{"rubricVersion":9223372036854775808}`, `{"id":"no id"}`, `{"createdAt":"2026-13-01T00:00:00Z"}`,
		`{},"record2":{}`, `{},"salt":"00","salt2":"00"`, `{"caseRef":"A`,
	} {
		if read(t, record.Reviews, body(review)) {
			t.Errorf("%s is taken", review)
		}
	}
}

func FuzzABodyIsReadAsADecoderReadsItOrDeclined(f *testing.F) {
	kinds, random := record.AllKinds(), rand.New(rand.NewPCG(3, 4))
	for i, kind := range kinds {
		f.Add(uint8(i), bodyOf(f, someData[i%len(someData)], kind.New()))
		f.Add(uint8(i), bodyOf(f, "null", recordtest.Random(f, random, kind)))
	}
	f.Fuzz(func(t *testing.T, choice uint8, body []byte) {
		kind := kinds[int(choice)%len(kinds)]
		if jsontext.Value(body).IsValid() {
			read(t, kind, body)
		} else {
			plain.Body(kind, body) // Whatever it makes of this, it must return.
		}
	})
}

package frozentest

import (
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
)

func TestAVersionIsFrozenOnlyOnce(t *testing.T) {
	parent := t.TempDir()
	_, err := create(parent, "1.0.0")
	check(t, err)
	for name, want := range map[string]string{"1.0.0": "frozen already", "../1.1.0": "not a version"} {
		if _, err := create(parent, name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}

func TestAValueMayGainButNotLose(t *testing.T) {
	decode := func(text string) (value any) {
		check(t, json.Unmarshal([]byte(text), &value))
		return value
	}
	then := decode(`{"a":1,"b":[{"c":"x"},2]}`)
	check(t, holds(decode(`{"a":1,"new":true,"b":[0,{"c":"x","d":1},2]}`), then))
	for now, want := range map[string]string{
		`{"b":[{"c":"x"},2]}`:         "/a was 1",
		`{"a":[1],"b":[{"c":"x"},2]}`: "/a was 1",
		`{"a":1,"b":[{"c":"y"},2]}`:   "/b/0 was",
		`{"a":1,"b":[2,{"c":"x"}]}`:   "/b/1 was",
		`{"a":1,"b":{}}`:              "/b was",
	} {
		if err := holds(decode(now), then); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", now, err, want)
		}
	}
}

package frozentest

import (
	"fmt"
	"maps"
	"slices"
)

// holds names the first thing in a JSON value that a later one lacks. Objects
// may have gained members, and arrays elements.
func holds(now, then any) error {
	switch then := then.(type) {
	case map[string]any:
		if now, ok := now.(map[string]any); ok {
			return holdsMembers(now, then)
		}
	case []any:
		if now, ok := now.([]any); ok {
			return holdsElements(now, then)
		}
	default:
		if now == then {
			return nil
		}
	}
	return fmt.Errorf(" was %v, and is %v", then, now)
}

func holdsMembers(now, then map[string]any) error {
	for _, name := range slices.Sorted(maps.Keys(then)) {
		if err := holds(now[name], then[name]); err != nil {
			return fmt.Errorf("/%s%w", name, err)
		}
	}
	return nil
}

func holdsElements(now, then []any) error {
	for i, element := range then {
		at := slices.IndexFunc(now, func(candidate any) bool { return holds(candidate, element) == nil })
		if at < 0 {
			return fmt.Errorf("/%d was %v, and is changed, moved or gone", i, element)
		}
		now = now[at+1:]
	}
	return nil
}

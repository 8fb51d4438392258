package replica

import "example.com/counterfoil/shared/evidence"

// An arena copies entries into a few large arrays, where each part would otherwise be an allocation.
type arena struct{ free []byte }

func (a *arena) clone(e evidence.Entry) evidence.Entry {
	return evidence.Entry{Event: a.keep(e.Event), Body: a.keep(e.Body), Client: a.keep(e.Client)}
}

func (a *arena) keep(part []byte) []byte {
	if part == nil {
		return nil
	}
	if len(part) >= cap(a.free)-len(a.free) {
		a.free = make([]byte, 0, max(len(part)+1, min(2*cap(a.free)+2048, 128<<10)))
	}
	a.free = append(a.free, part...)
	return a.free[len(a.free)-len(part) : len(a.free) : len(a.free)]
}

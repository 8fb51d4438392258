package evidence

import (
	"bytes"
	"errors"
)

// Inspect checks one entry on its own: that its event is well formed, and that
// each part present is the one that the event names. It is how a reader makes
// sure of stored bytes before showing them. Its error is a [*Failure].
func Inspect(seq int64, entry Entry) (Checked, error) {
	in := inspection{Checked: Checked{Entry: entry}}
	in.inspect()
	if err := in.eventFailure(seq); err != nil {
		return in.Checked, err
	}
	if in.Parsed.Seq != seq {
		return in.Checked, fail(OutOfOrder, seq, "Entry %s stands in the place of entry %s.",
			Number(in.Parsed.Seq), Number(seq))
	}
	return in.Checked, in.badParts
}

// eventFailure is the verdict on an event that cannot be read, in the place of entry seq.
func (in *inspection) eventFailure(seq int64) error {
	switch err := in.badEvent; {
	case errors.Is(err, errNewerFormat):
		return fail(NewerFormat, seq, "Entry %s is in a format that needs a newer program (%v).", Number(seq), err)
	case err != nil:
		return fail(Malformed, seq, "Entry %s is not a valid event: %v.", Number(seq), err)
	case bytes.HasSuffix(in.Event, []byte{'\r'}):
		return fail(Malformed, seq,
			"Entry %s ends in CR LF: an editor or a transfer has changed the file's line endings.", Number(seq))
	}
	return nil
}

// checkParts checks the parts that are present.
func checkParts(c *Checked) (err error) {
	const changed = "was changed after it was signed: its %s does not match its hash."
	e := &c.Parsed
	switch {
	case c.Body != nil && Sum(c.Body) != e.BodyHash:
		return failAt(Changed, e, changed, BodyPart)
	case c.Client != nil && Sum(c.Client) != e.ClientHash:
		return failAt(Changed, e, changed, ClientPart)
	}
	if c.Body != nil {
		if c.Attachments, err = inspectBody(e, c.Body); err != nil {
			return failAt(Malformed, e, "has a body that is not valid: %v.", err)
		}
	}
	if _, plain := skim(c.Client); c.Client != nil && !plain {
		if err := scanPart(c.Client, nil); err != nil {
			return failAt(Malformed, e, "has a client part that is not valid: %v.", err)
		}
	}
	return nil
}

// absentParts returns those that the event has a hash for, but the entry lacks.
func absentParts(c *Checked) (absent []Part) {
	if c.Body == nil && !c.Parsed.BodyHash.IsZero() {
		absent = append(absent, BodyPart)
	}
	if c.Client == nil && !c.Parsed.ClientHash.IsZero() {
		absent = append(absent, ClientPart)
	}
	return absent
}

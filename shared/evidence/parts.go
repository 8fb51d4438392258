package evidence

// Inspect checks one entry on its own: that its event is well formed, and that
// each part present is the one that the event names. It is how a reader makes
// sure of stored bytes before showing them. Its error is a [*Failure].
func Inspect(seq int64, entry Entry) (c Checked, err error) {
	c = Checked{Entry: entry, Hash: Sum(entry.Event)}
	if c.Parsed, err = parseEventAt(seq, entry.Event); err != nil {
		return c, err
	}
	if c.Parsed.Seq != seq {
		return c, fail(OutOfOrder, seq, "Entry %s stands in the place of entry %s.", Number(c.Parsed.Seq), Number(seq))
	}
	return c, checkParts(&c, nil)
}

// checkParts checks the parts that are present, and asks erasures, if there is
// one, about those that are not.
func checkParts(c *Checked, erasures *Erasures) (err error) {
	e := &c.Parsed
	absent := make([]Part, 0, 2)
	for _, p := range [...]struct {
		part Part
		line []byte
		hash Hash
	}{{BodyPart, c.Body, e.BodyHash}, {ClientPart, c.Client, e.ClientHash}} {
		switch {
		case p.line == nil && p.hash.IsZero():
		case p.line == nil:
			absent = append(absent, p.part)
		case Sum(p.line) != p.hash:
			return failAt(Changed, e, "was changed after it was signed: its %s does not match its hash.", p.part)
		}
	}
	if c.Body != nil {
		if c.Attachments, err = inspectBody(e, c.Body); err != nil {
			return failAt(Malformed, e, "has a body that is not valid: %v.", err)
		}
	}
	if c.Client != nil {
		if err := scanPart(c.Client, nil); err != nil {
			return failAt(Malformed, e, "has a client part that is not valid: %v.", err)
		}
	}
	if erasures != nil {
		erasures.Observe(e, absent...)
	}
	return nil
}

package evidence

// A brokenLink is an event whose prevHash is not the hash of the one before.
// Either of the two may be the one that was changed; what comes next tells which.
type brokenLink struct {
	before, after Event
	afterHash     Hash
	// mended is the tree as it would be if the later event's prevHash were the true hash of the one before.
	mended Tree
}

func (v *Verifier) noteBrokenLink(c *Checked) error {
	e := &c.Parsed
	switch {
	case e.Seq == 0:
		return changed(e)
	case v.last.Action == "":
		// The entry before is one that the caller had already verified.
		return failAt(Forked, e, "does not follow from the entries already held.")
	}
	mended := v.beforeLast.Clone()
	mended.Append(e.PrevHash)
	mended.Append(c.Hash)
	v.broken = &brokenLink{before: v.last, after: *e, afterHash: c.Hash, mended: mended}
	return nil
}

func (b *brokenLink) blameByNext(next *inspection) *Failure {
	if next.badEvent == nil && next.Parsed.PrevHash != b.afterHash {
		return changed(&b.after)
	}
	return changed(&b.before)
}

func (b *brokenLink) blameByCheckpoint(goal Checkpoint) *Failure {
	if goal.Size == b.mended.Size && !goal.Matches(b.mended) {
		return changed(&b.after)
	}
	return changed(&b.before)
}

func changed(e *Event) *Failure { return failAt(Changed, e, "was changed after it was signed.") }

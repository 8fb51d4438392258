package record

import (
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/refusal"
)

// A confidential breach can never join its AR's trail. Disclosing it closes it, and
// the server makes a copy that the AR can see, on which the work goes on.
const (
	discloseVerb       = "disclose"
	takeDisclosureVerb = "take-disclosure"
)

// disclosedFacts are what the copy takes from the original's own record, so that a replay can hold it to that.
const disclosedFacts = `category severity customerImpact awareAt reportedAt notifiedFcaAt noticeEnteredAt noNoticeReason
	noNoticeDecidedAt notifiedIcoAt icoDelayReason noIcoReason noIcoDecidedAt ownerId reviewId resolvedAt`

func notToDisclose(b *Breach, now time.Time) string {
	switch {
	case !IsConfidential(b):
		return "This breach is not confidential."
	case !b.DisclosedAt.IsZero():
		return "This breach was disclosed on " + b.DisclosedAt.Date().Long() + "."
	case b.Severity.Notifiable() && b.Answered().IsZero():
		return "Record the notice to the FCA, or the decision against one, before the AR is told."
	case b.Category == DataProtection && nothingToTellICO(b, now) == "":
		return "Record the notice to the ICO, or the decision against one, before the AR is told."
	}
	return ""
}

func disclose(b *Breach, c *Change) error {
	b.DisclosedAt = At(c.Now)
	orElse(&b.ClosedAt, b.DisclosedAt)
	return nil
}

func copyForAR(r Record, c *Change) (*Action, Record, error) {
	original := c.Before.(*Breach)
	shown := &Breach{
		Meta: Meta{ID: disclosedID(original.ID), Status: original.Status}, Discloses: original.ID,
		Heading: original.Heading, Description: original.Description,
		RootCauses: original.RootCauses, Remediation: original.Remediation,
	}
	return KindOf(r).Action(takeDisclosureVerb), shown, nil
}

// disclosedID follows from the original's, so that a breach has at most one copy.
func disclosedID(original uuid.UUID) uuid.UUID { return uuid.NewSHA1(original, []byte(discloseVerb)) }

func takeDisclosure(b *Breach, c *Change) error {
	original, err := Get[*Breach](c.Records, b.Discloses)
	if err != nil {
		return err
	}
	if original.DisclosedAt.IsZero() || b.ID != disclosedID(original.ID) {
		return refusal.New(refusal.IllegalTransition, "Only a breach that has been disclosed is copied, and only once.")
	}
	for _, name := range names(disclosedFacts) {
		f := KindOf(b).Field(name)
		f.Of(b).Take(f.Of(original))
	}
	b.ARID, b.Reference = original.AboutAR, original.Reference
	if b.Status == Closed {
		b.ClosedAt = original.ClosedAt
	}
	return nil
}

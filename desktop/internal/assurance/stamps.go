package assurance

import (
	"fmt"
	"time"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// Timestamps counts a log's stamps, and says how far its entries could have been backdated.
type Timestamps struct {
	Trusted   int64 `json:"trusted"`
	Untrusted int64 `json:"untrusted"`
	False     int64 `json:"false"`
	// Backdating is the longest delay between an entry's date and its first trusted
	// stamp. LaterBackdating leaves out the entries that the very first stamp covered.
	Backdating      *evidence.Delay `json:"backdating,omitzero"`
	LaterBackdating *evidence.Delay `json:"laterBackdating,omitzero"`
}

// stampedBy adds what a log's stamps show. hasRoots says whether the reviewer has named any.
func (a *Assurance) stampedBy(s evidence.Stamps, hasRoots bool) {
	a.stamps, a.hasRoots = s, hasRoots
	if s.Trusted+s.Untrusted+s.False == 0 {
		return
	}
	a.Timestamps = &Timestamps{Trusted: s.Trusted, Untrusted: s.Untrusted, False: s.False}
	if s.Trusted > 0 {
		a.Timestamps.Backdating = new(s.Longest())
		a.Anchors = append(a.Anchors, stampAnchor(s.First))
	}
	if s.Last.Size > s.First.Size {
		a.Timestamps.LaterBackdating = &s.Later
		a.Anchors = append(a.Anchors, stampAnchor(s.Last))
	}
	for _, fault := range s.Faults {
		a.Incidents = append(a.Incidents, Incident{Kind: string(fault.Fault), Detail: fault.Message})
	}
	if more := s.False - int64(len(s.Faults)); more > 0 {
		a.Incidents[len(a.Incidents)-1].Detail += " After it there " +
			either(more == 1, "is 1 more.", "are "+evidence.Number(more)+" more.")
	}
}

func stampAnchor(s evidence.Stamped) Anchor {
	return Anchor{By: "timestamp", Name: s.Authority, Through: s.Size - 1, Since: record.At(s.At)}
}

// VouchedFor adds the witnesses and authorities that have seen a proved entry.
func (a *Assurance) VouchedFor(v evidence.Vouched) {
	a.Witnessed = v.Witnessed
	for _, w := range v.Witnessed {
		a.Anchors = append(a.Anchors, Anchor{By: "witness", Name: w.Name, Through: w.Size - 1, Since: record.At(w.At)})
	}
	for _, stamped := range v.Stamped {
		a.Anchors = append(a.Anchors, stampAnchor(stamped))
	}
}

// Stamped says what the timestamps show, a line to each thing. It is empty if there are none and none are looked for.
func (a Assurance) Stamped() (lines []string) {
	s := a.stamps
	if s.Trusted > 0 && a.Source == Firm {
		lines = append(lines, a.backdating())
	}
	if s.Trusted > 0 && a.lapsed() {
		lines = append(lines, fmt.Sprintf("Nothing has been stamped from entry %s on, which is dated %s.",
			evidence.Number(s.Last.Size), day.Clock(s.Waiting)))
	}
	switch {
	case s.Untrusted > 0:
		lines = append(lines, Untrusted(s.Untrusted, a.hasRoots))
	case s.Trusted == 0 && a.hasRoots:
		lines = append(lines, "No authority that you trust has stamped this log.")
	}
	return lines
}

// Untrusted says that some timestamps count for nothing, and why.
func Untrusted(n int64, hasRoots bool) string {
	stamps := evidence.Count(n, "timestamp anchors", "timestamps anchor") + " nothing"
	if hasRoots {
		return stamps + ", since no root that you trust vouches for the authority. Its intermediate certificates " +
			"may be needed too."
	}
	return stamps + " until you name the root of an authority that you trust."
}

func (a Assurance) backdating() string {
	s, longest := a.stamps, a.stamps.Longest()
	text := fmt.Sprintf("By %s, no entry up to entry %s could have been backdated by more than %s (entry %s).",
		evidence.Count(s.Trusted, "timestamp", "timestamps"), evidence.Number(s.Last.Size-1),
		span(longest), evidence.Number(longest.Seq))
	if s.Last.Size > s.First.Size && span(s.Later) != span(longest) {
		text += fmt.Sprintf(" For those after entry %s it is %s.", evidence.Number(s.First.Size-1), span(s.Later))
	}
	return text
}

// span words a delay, rounding it up.
func span(d evidence.Delay) string {
	const minute, hour, wholeDay = 60, 60 * 60, 24 * 60 * 60
	switch {
	case d.Seconds <= 2*hour:
		return evidence.Count(max((d.Seconds+minute-1)/minute, 1), "minute", "minutes")
	case d.Seconds <= 2*wholeDay:
		return evidence.Count((d.Seconds+hour-1)/hour, "hour", "hours")
	}
	return evidence.Count((d.Seconds+wholeDay-1)/wholeDay, "day", "days")
}

// lapsed reports whether the log has gone on without a stamp for longer than it should.
func (a Assurance) lapsed() bool { return a.Through.Time().Sub(a.stamps.Waiting) > staleAfter }

// withStamps adds what the timestamps show to the answer on anchors.
func (a Assurance) withStamps(answer Answer) Answer {
	for _, line := range a.Stamped() {
		answer.Text += "\n" + line
	}
	switch s := a.stamps; {
	case s.Trusted == 0 || a.Source != Firm:
	case a.lapsed() || s.Later.Seconds > int64(staleAfter/time.Second):
		answer.Tone = document.Warn
	case s.Initial.Seconds <= int64(staleAfter/time.Second):
		answer.Tone = document.Good
	}
	return answer
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

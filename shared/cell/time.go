package cell

import (
	"regexp"
	"strings"
	"time"
)

// A clock is a time of day as it was written.
type clock struct {
	sinceMidnight time.Duration
	zone          *time.Location // nil when the text names none
}

var (
	clockForm = regexp.MustCompile(`^(.*?\d)(?:t|,? at |,? - |, ?| )` + // the day
		`(\d\d?)(?:[:.](\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?)?` + // 14:30:05.25
		` ?(?:([ap])\.?m\.?)?` +
		` ?(z|utc|gmt|bst)? ?(?:([+-]\d\d?)(?::?(\d\d))?)?(?: \([a-z ]+\))?$`) // GMT+1, +01:00 (British Summer Time)
	namedZones = map[string]*time.Location{
		"z": time.UTC, "utc": time.UTC, "gmt": time.UTC, "bst": time.FixedZone("BST", 60*60),
	}
)

// Time reads RFC 3339, any form of [Date] with an optional time of day (14:30
// or 2.30pm), or an Excel serial with a fraction. The zone, UTC if nil, applies
// when the text names none. A time that the zone's clocks skip or show twice is
// an error.
func Time(s string, zone *time.Location) (time.Time, error) {
	if zone == nil {
		zone = time.UTC
	}
	const form = "a time such as 25/03/2024 14:30 or 2024-03-25T14:30:00Z"
	return parse(s, form, func(text string) (time.Time, error) {
		day, at, err := dayAndClock(text)
		if err != nil {
			return time.Time{}, err
		}
		if at.zone != nil {
			return inZone(day.Add(at.sinceMidnight), at.zone)
		}
		return inZone(day.Add(at.sinceMidnight), zone)
	})
}

// cutClock splits a trailing time of day, if there is one, from the day.
func cutClock(text string) (day string, at clock, err error) {
	m := clockForm.FindStringSubmatch(text)
	// A number with neither minutes nor am or pm is part of the date.
	if m == nil || m[3] == "" && m[6] == "" {
		return text, clock{}, nil
	}
	hour, minute, second, half := atoi(m[2]), atoi(m[3]), atoi(m[4]), m[6]
	if hour > 23 || minute > 59 || second > 59 || half != "" && hour > 12 {
		return "", clock{}, fault("has a time of day that no clock shows")
	}
	if half != "" {
		hour %= 12
	}
	if half == "p" {
		hour += 12
	}
	nanos := atoi(m[5] + strings.Repeat("0", 9-len(m[5])))
	at.sinceMidnight = time.Duration((hour*60+minute)*60+second)*time.Second + time.Duration(nanos)
	at.zone, err = writtenZone(m[7], m[8], m[9])
	return m[1], at, err
}

// writtenZone prefers an offset (hours with their sign, and minutes) to a name.
func writtenZone(name, hours, minutes string) (*time.Location, error) {
	if hours == "" {
		return namedZones[name], nil
	}
	if name == "" && len(hours) == len("+1") && minutes == "" {
		return nil, fault("ends in what may be an offset or a range of hours")
	}
	if atoi(hours[1:]) > 14 || atoi(minutes) > 59 {
		return nil, fault("has an offset that no time zone has")
	}
	return time.FixedZone("", (atoi(hours)*60+atoi(hours[:1]+minutes))*60), nil
}

// inZone finds the one instant at which the zone's clocks read as wall does in
// UTC. It tries the offsets in force a day either side, where time.Date would
// pick one without saying so.
func inZone(wall time.Time, zone *time.Location) (time.Time, error) {
	var found time.Time
	for _, days := range []int{-1, 1} {
		_, offset := wall.AddDate(0, 0, days).In(zone).Zone()
		instant := wall.Add(-time.Duration(offset) * time.Second).In(zone)
		if _, actual := instant.Zone(); actual != offset {
			continue
		}
		if !found.IsZero() && !found.Equal(instant) {
			return time.Time{}, fault("comes twice as the clocks go back, so it needs GMT, BST or an offset")
		}
		found = instant
	}
	if found.IsZero() {
		return time.Time{}, fault("is skipped as the clocks go forward")
	}
	return found, nil
}

// Package sample draws records in a way that anyone can repeat without this program,
// and evaluates what testing them found.
//
// A record's rank is the SHA-256 of "<seed>:<record id>", and a sample is the
// records of lowest rank. A stratified sample takes the lowest in each stratum.
// The population's hash is the SHA-256 of its ids, sorted, each on a line.
package sample

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// The limits of a plan, in records and in characters.
const (
	MaxSize = 100_000
	MaxSeed = 200
)

// A stratum keeps this many reserves for each item drawn from it, up to the most.
const reservesPerItem, maxReserves = 5, 100

// A Plan says what to draw from, and how.
type Plan struct {
	Query view.Query `json:"query"`
	Seed  string     `json:"seed"`
	Size  int        `json:"size"`
	// Strata is a name for [view.List.Choices], or empty for a plain sample.
	Strata string `json:"strata,omitzero"`
}

// A Sample is what a plan drew, and what it drew from.
type Sample struct {
	Plan
	AsOf           day.Date            `json:"asOf,omitzero"`
	Checkpoint     evidence.Checkpoint `json:"checkpoint,omitzero"`
	Population     int                 `json:"population"`
	PopulationHash evidence.Hash       `json:"populationHash"`
	// Shares are the strata by name, if there are any.
	Shares []Share `json:"shares,omitempty"`
	// Items are in order of rank. They are the whole population, if that is under Size.
	Items []Item `json:"items"`
	// Reserves are the next in rank in each stratum, to replace items that cannot be tested.
	Reserves []Item `json:"reserves,omitempty"`
}

// An Item is one record drawn. Seq is the entry that held it then.
type Item struct {
	ID      uuid.UUID     `json:"id"`
	Seq     int64         `json:"seq"`
	Rank    evidence.Hash `json:"rank"`
	Stratum string        `json:"stratum,omitzero"`
}

// Check returns an error if the seed or the size is not allowed.
func (p Plan) Check() error {
	switch {
	case p.Size < 1 || p.Size > MaxSize:
		return fmt.Errorf("a sample's size is from 1 to %s, not %d", evidence.Number(MaxSize), p.Size)
	case strings.TrimSpace(p.Seed) == "":
		return errors.New("a sample needs a seed: any text that the firm could not have known beforehand")
	case utf8.RuneCountInString(p.Seed) > MaxSeed:
		return fmt.Errorf("a seed is at most %d characters", MaxSeed)
	case !utf8.ValidString(p.Seed) || strings.ContainsFunc(p.Seed, func(r rune) bool { return !unicode.IsPrint(r) }):
		return errors.New("a seed is one line of visible characters, so that someone else can type it")
	}
	return nil
}

// Draw carries out the plan on the records in view.
func Draw(v *view.View, p Plan) (Sample, error) {
	if err := p.Check(); err != nil {
		return Sample{}, err
	}
	population, err := rank(v, p)
	if err != nil {
		return Sample{}, err
	}
	s := Sample{
		Plan: p, AsOf: v.AsOf, Checkpoint: v.State.Checkpoint,
		Population: len(population), PopulationHash: hashOf(population),
	}
	shares := apportion(population, p.Size)
	wanted, spare := map[string]int{}, map[string]int{}
	for _, share := range shares {
		wanted[share.Stratum] = share.Drawn
		spare[share.Stratum] = min(reservesPerItem*share.Drawn, maxReserves)
	}
	for _, item := range population {
		switch {
		case wanted[item.Stratum] > 0:
			wanted[item.Stratum]--
			s.Items = append(s.Items, item)
		case spare[item.Stratum] > 0:
			spare[item.Stratum]--
			s.Reserves = append(s.Reserves, item)
		}
	}
	if p.Strata != "" {
		s.Shares = shares
	}
	return s, v.Err()
}

// Kind returns the kind of record that is sampled. One that only a newer program knows has no records here.
func (p Plan) Kind() *record.Kind {
	if kind := record.Lookup(p.Query.Kind); kind != nil {
		return kind
	}
	return &record.Kind{Name: p.Query.Kind, Label: "Record", Plural: "Records"}
}

// rank returns the whole population, lowest rank first.
func rank(v *view.View, p Plan) ([]Item, error) {
	list, err := v.Select(p.Query)
	if err != nil {
		return nil, err
	}
	strata := make([]string, list.Len())
	if p.Strata != "" {
		if strata, err = list.Choices(p.Strata); err != nil {
			return nil, err
		}
	}
	items := make([]Item, list.Len())
	for i := range items {
		id := list.Outline(i).ID
		items[i] = Item{ID: id, Seq: list.Seq(i), Rank: evidence.Sum([]byte(p.Seed + ":" + id.String())), Stratum: strata[i]}
	}
	slices.SortFunc(items, func(a, b Item) int { return bytes.Compare(a.Rank[:], b.Rank[:]) })
	return items, nil
}

func hashOf(population []Item) evidence.Hash {
	lines := make([]string, len(population))
	for i, item := range population {
		lines[i] = item.ID.String() + "\n"
	}
	slices.Sort(lines)
	return evidence.Sum([]byte(strings.Join(lines, "")))
}

// SuggestedSize returns the least sample that, if it shows no exception, gives
// the confidence that exceptions are rarer than the tolerable rate.
func SuggestedSize(confidence, tolerable record.BasisPoints) (int, error) {
	if err := (Criteria{confidence, tolerable}).Check(); err != nil {
		return 0, err
	}
	logRest := func(b record.BasisPoints) float64 { return math.Log1p(-fraction(b)) }
	// Rounding must not lift a ratio that is a whole number, as for 99% and 90%.
	return int(math.Ceil(logRest(confidence)/logRest(tolerable) - slack)), nil
}

// Script returns POSIX shell commands that read the population's ids, one on a
// line, from ids.txt. The first prints its hash, and the second the ids drawn.
// For a stratified sample, run the second on each stratum's ids, with its share as N.
func (s Sample) Script() (hash, draw string) {
	count := fmt.Sprint(s.Size)
	if s.Strata != "" {
		count = `"$N"`
	}
	seed := "'" + strings.ReplaceAll(s.Seed, "'", `'\''`) + "'"
	return "LC_ALL=C sort ids.txt | sha256sum",
		"while read -r id; do\n" +
			`  echo "$(printf %s:%s ` + seed + ` "$id" | sha256sum) $id"` + "\n" +
			"done < ids.txt | LC_ALL=C sort | head -n " + count + " | cut -c 69-"
}

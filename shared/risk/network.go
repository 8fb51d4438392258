package risk

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// Kinds are the kinds of record that make up a [History].
var Kinds = []*record.Kind{
	record.ARs, record.Breaches, record.Reviews, record.MIReturns, record.AnnualReviews, record.ConductEvents,
}

// A Network keeps a firm's histories and peers up to date a record at a time. It gives
// the scores that [Load] and [Compare] would, for work that does not grow with the firm.
type Network struct {
	members map[uuid.UUID]*member
	// first is the earliest year that will be asked about.
	first window

	// ranks holds the firm's figures for the current year. It is out of date for the members listed in moved.
	ranks ranks
	year  window
	moved map[*member]bool
}

// A member is one AR. Its History has no AR until that record is put.
type member struct {
	History
	// ranked is this AR's contribution to the network's ranks, kept so that it can be taken out again.
	ranked ranks
	// kept has the id of each record that has been in one of the History's lists, so that a new one needs no search.
	kept map[uuid.UUID]bool
}

func (m *member) supervised() bool { return m.AR != nil && m.AR.Supervised() }

// NewNetwork returns an empty network, for scores from the given time on.
func NewNetwork(from time.Time) *Network {
	return &Network{members: map[uuid.UUID]*member{}, first: yearTo(from), moved: map[*member]bool{}}
}

// Put adds a record, or replaces an earlier version. It ignores one that is not of [Kinds].
// To save memory it keeps no long text, and nothing that can no longer count.
func (n *Network) Put(r record.Record) {
	switch r := weighed(r).(type) {
	case *record.AR:
		n.moving(r.ID).AR = r
	case *record.Breach:
		m := n.moving(r.ARID)
		m.Breaches = put(m, m.Breaches, r.AwareAt.Date() > n.first.after, r)
	case *record.Review:
		m := n.moving(r.ARID)
		m.Reviews = put(m, m.Reviews, r.CompletedAt.Date() > n.first.after, r)
	case *record.MIReturn:
		m := n.moving(r.ARID)
		m.Returns = put(m, m.Returns, true, r)
	case *record.AnnualReview:
		m := n.moving(r.ARID)
		m.AnnualReviews = put(m, m.AnnualReviews, true, r)
	case *record.ConductEvent:
		m := n.moving(r.ARID)
		m.Events = put(m, m.Events, r.Type == record.Complaint && r.OccurredAt.Date() > n.first.after, r)
	}
}

// put replaces r in one of m's lists, or takes it out if it does not count.
func put[R record.Record](m *member, list []R, counts bool, r R) []R {
	id, i := r.Base().ID, -1
	if m.kept[id] {
		i = slices.IndexFunc(list, func(old R) bool { return old.Base().ID == id })
	}
	switch {
	case i >= 0 && counts:
		list[i] = r
	case i >= 0:
		return slices.Delete(list, i, i+1)
	case counts:
		m.kept[id] = true
		return append(list, r)
	}
	return list
}

// Forget removes an AR and all its records.
func (n *Network) Forget(ar uuid.UUID) {
	m := n.moving(ar)
	m.History = History{}
	clear(m.kept)
}

func (n *Network) moving(ar uuid.UUID) *member {
	m := n.members[ar]
	if m == nil {
		m = &member{kept: map[uuid.UUID]bool{}}
		n.members[ar] = m
	}
	n.moved[m] = true
	return m
}

// Histories is like [Load]. They are fit only for [Inputs], and only until the network next changes.
func (n *Network) Histories(ar uuid.UUID) (histories []History) {
	members := n.members
	if ar != uuid.Nil {
		members = map[uuid.UUID]*member{ar: n.members[ar]}
	}
	for _, m := range members {
		if m != nil && m.supervised() {
			histories = append(histories, m.History)
		}
	}
	slices.SortFunc(histories, func(a, b History) int {
		return cmp.Or(a.AR.CreatedAt.Time().Compare(b.AR.CreatedAt.Time()), bytes.Compare(a.AR.ID[:], b.AR.ID[:]))
	})
	return histories
}

// manyMoved is the number of changed ARs past which sorting all the ranks again is quicker than updating each.
const manyMoved = 100

// Peers is like [Compare].
func (n *Network) Peers(now time.Time) Peers {
	defer func() { n.moved = map[*member]bool{} }()
	if year := yearTo(now); year != n.year || len(n.moved) > manyMoved {
		n.year, n.ranks = year, ranks{}
		for _, m := range n.members {
			m.rank(year)
			n.ranks.gather(m.ranked)
		}
		n.ranks.sort()
		return n.ranks.peers()
	}
	for m := range n.moved {
		was := m.ranked
		m.rank(n.year)
		n.ranks.replace(was, m.ranked)
	}
	return n.ranks.peers()
}

func (m *member) rank(year window) {
	m.ranked = ranks{}
	if m.supervised() {
		m.ranked = ranksOf(m.History, year)
	}
}

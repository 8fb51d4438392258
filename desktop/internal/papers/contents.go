package papers

import (
	"github.com/google/uuid"
)

// Contents are the working papers as they stood at one moment. Each list is oldest
// first, except that the gravest findings lead. A question's or a request's number is
// its place in its list.
type Contents struct {
	Engagement   Engagement
	Questions    []Question
	Requests     []Request
	Dispositions []Disposition
	Samples      []Saved
	Marks        []Mark
	Findings     []Finding
	Conflicts    []Conflict
	Seals        []Seal
	Addenda      []Addendum
	Outsides     []Outside

	// current is the version in force of each paper, even if that deletes it.
	current  []Item
	versions map[uuid.UUID][]Item
	signOffs map[uuid.UUID][]Item
}

// Read returns all the papers. If some are damaged it returns the rest, and says so.
func (p *Papers) Read() (*Contents, error) {
	items, err := p.items(allButFiles()...)
	c := &Contents{current: inForce(items), versions: map[uuid.UUID][]Item{}, signOffs: map[uuid.UUID][]Item{}}
	for versions := range byPaper(items) {
		c.versions[versions[0].ID] = versions
		if conflict := conflictOf(versions); conflict != nil {
			c.Conflicts = append(c.Conflicts, conflict)
		}
		if s, ok := versions[0].paper.(signOff); ok {
			c.signOffs[s.Of] = append(c.signOffs[s.Of], versions[0])
		}
	}
	if all := papersOf[Engagement](c.current); len(all) > 0 {
		c.Engagement = all[0]
	}
	c.Questions, c.Requests = papersOf[Question](c.current), papersOf[Request](c.current)
	c.Dispositions, c.Samples = papersOf[Disposition](c.current), papersOf[Saved](c.current)
	c.Marks, c.Findings = papersOf[Mark](c.current), gravestFirst(papersOf[Finding](c.current))
	c.Seals, c.Addenda = papersOf[Seal](c.current), papersOf[Addendum](c.current)
	c.Outsides = papersOf[Outside](c.current)
	return c, err
}

// Item returns a paper's version in force, with its author and time. It reports
// false if there is no such paper, or it is deleted.
func (c *Contents) Item(id uuid.UUID) (Item, bool) {
	versions := c.versions[id]
	if versions == nil {
		return Item{}, false
	}
	item := heads(versions)[0]
	return item, !item.Deleted
}

// Stamp says who last changed a paper, and when.
func (c *Contents) Stamp(id uuid.UUID) Stamp {
	item, _ := c.Item(id)
	return item.Stamp
}

// Items returns the version in force of every paper, even if that deletes it.
func (c *Contents) Items() []Item { return c.current }

// History returns every version of a paper, oldest first.
func (c *Contents) History(id uuid.UUID) []Item { return c.versions[id] }

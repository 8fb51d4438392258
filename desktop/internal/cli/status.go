package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/assurance"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

type statusCommand struct{ viewFlags }

func (statusCommand) Help() string {
	return "This gives the status as of the last sync. To verify the replica again, use verify --replica.\n\n" +
		example("status --replica review")
}

// An overview is the window's first screen.
type overview struct {
	assurance.Assurance
	Detail   string      `json:"detail,omitzero"`
	Firm     string      `json:"firm"`
	FRN      string      `json:"frn"`
	Server   string      `json:"server,omitzero"`
	SyncedAt record.Time `json:"syncedAt"`
	Erasures int         `json:"pendingErasures"`
	// Bands count the supervised ARs by risk, and Counts the records behind each focus.
	Bands  map[string]int `json:"bands"`
	Counts map[string]int `json:"counts"`
	Due    []task         `json:"due"`
	// LeftOut says what the counts leave out.
	LeftOut string `json:"leftOut,omitzero"`
}

type task struct {
	ID    uuid.UUID `json:"id"`
	Title string    `json:"title"`
	What  string    `json:"what"`
	By    day.Date  `json:"by"`
}

// overviewRows is how many of a list the text shows.
const overviewRows = 10

func (s *statusCommand) Run(c *console) error {
	return c.read(s.viewFlags, func(r reading) error {
		v, state := r.view, r.view.State
		network := v.Overview()
		o := overview{
			Assurance: assurance.Of(state, r.Replica.Now()), Detail: state.Detail, Firm: v.Firm().LegalName,
			FRN: v.Firm().FRN, Server: state.Settings.Account.Server.URL,
			SyncedAt: record.At(state.SyncedAt), Erasures: len(state.Erasures), Bands: map[string]int{},
			Counts: map[string]int{}, LeftOut: network.Note,
		}
		for _, tile := range network.Bands {
			o.Bands[tile.Query.Choices["band"]] = tile.Count
		}
		for _, tile := range network.Tiles {
			o.Counts[tile.Query.Focus] = tile.Count
		}
		for _, t := range slices.Concat(network.Notices, network.Tasks) {
			o.Due = append(o.Due, task{t.ID, v.Name(t.Kind.Name, t.ID), t.What, t.By})
		}
		slices.SortStableFunc(o.Due, func(a, b task) int { return cmp.Compare(a.By, b.By) })
		c.emit(o)
		c.say("%s, FRN %s", o.Firm, cmp.Or(o.FRN, "not supplied"))
		c.assure(o.Assurance)
		c.facts(fact("Source", cmp.Or(o.Server, either(state.Own, "Your intake of the firm's files", "A pack"))),
			fact("Signed in as", state.Settings.Account.Email),
			either(state.Own, fact("Last delivery", day.Clock(state.Log.Through)), fact("Last synced", day.Clock(state.SyncedAt))),
			fact("Key", state.Key.String()), fact("Erasures pending", fmt.Sprint(o.Erasures)))
		return c.sayNetwork(v, network, o.Due)
	})
}

func (c *console) sayNetwork(v *view.View, network view.Overview, due []task) error {
	c.heading("Needs attention")
	for _, tile := range network.Tiles {
		c.say("  %5d  %s (list %s --focus %s)", tile.Count, tile.Label, tile.Query.Kind, tile.Query.Focus)
	}
	if network.Note != "" {
		c.say("%s", network.Note)
	}
	c.heading("ARs by risk")
	for _, tile := range network.Bands {
		c.say("  %5d  %s", tile.Count, tile.Label)
	}
	var riskiest, tasks [][]string
	for ar := range network.Riskiest.Records() {
		riskiest = append(riskiest, []string{shortID(ar.Base().ID), v.Title(ar), v.RiskCell(ar.(*record.AR)).Text})
	}
	for _, t := range due[:min(len(due), overviewRows)] {
		tasks = append(tasks, []string{shortID(t.ID), v.Deadline(t.By).Text, t.What, t.Title})
	}
	c.heading("Riskiest ARs")
	if err := c.table(textTable("Id, AR, Risk", "None has a score.", riskiest)); err != nil {
		return err
	}
	c.heading(fmt.Sprintf("Due soonest (%d of %d)", len(tasks), len(due)))
	return c.table(textTable("Id, By, What, Record", "Nothing is due.", tasks))
}

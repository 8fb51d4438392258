package review_test

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
)

// A network is a firm whose people act at random.
type network struct {
	*rand.Rand
	firm      firm
	admin     *client.Client
	people    []person
	ar        uuid.UUID
	unwritten map[*record.Kind]string
}

// A person's token is good until the server says otherwise.
type person struct {
	*client.Client
	actor  record.Actor
	stepUp func(action string, subject uuid.UUID) string
	token  *string
}

func newNetwork(f firm, seed uint64) *network {
	n := &network{Rand: rand.New(rand.NewPCG(seed, 0)), firm: f, unwritten: maps.Clone(drafts)}
	n.ar = f.laptop(f.Admin).do(newAR("Example Mortgages Ltd")).Base().ID
	for _, role := range []record.Role{record.Admin, record.Officer, record.ARUser} {
		var ar uuid.UUID
		if role == record.ARUser {
			ar = n.ar
		}
		a, ctx := f.AddUser(role, ar), f.t.Context()
		c, err := client.New(client.Server{URL: f.server.URL})
		must(f.t, err)
		_, err = c.SignIn(ctx, api.SignIn{Firm: f.Slug, Email: a.Email, Password: a.Password, Code: a.Code()})
		must(f.t, err)
		user := record.User{Meta: record.Meta{ID: a.ID, ARID: ar, Status: record.Active}, Role: role}
		n.people = append(n.people, person{c, user.Actor(a.Name), func(action string, subject uuid.UUID) string {
			token, err := c.StepUp(ctx, api.StepUp{Password: a.Password, Code: a.Code(), Action: action, SubjectID: subject})
			must(f.t, err)
			return token.Token
		}, new(string)})
	}
	n.admin = n.people[0].Client
	return n
}

func pick[T any](n *network, from []T) T { return from[n.IntN(len(from))] }

func (n *network) list(kind *record.Kind) []record.Record {
	records, err := n.admin.List(n.firm.t.Context(), kind)
	must(n.firm.t, err)
	return records
}

// writeSomething takes one of the actions that a random person is offered on a random record, or on none.
func (n *network) writeSomething() {
	for {
		p, kind := pick(n, n.people), pick(n, record.Kinds())
		base := pick(n, append(n.list(kind), nil))
		offered := kind.Offered(p.actor, base, n.firm.server.Now())
		if len(offered) == 0 {
			continue
		}
		write, possible := n.compose(pick(n, offered), base)
		if possible && n.send(p, write) {
			delete(n.unwritten, kind)
			return
		}
	}
}

// send reports whether the write was made. One that the rules refuse must change nothing.
func (n *network) send(p person, write review.Write) bool {
	by := client.Authority{StepUp: *p.token}
	if write.Terminal != nil {
		by.StepUp = p.stepUp(write.Terminal.Name(), write.Subject)
	}
	_, err := write.Send(n.firm.t.Context(), p.Client, by)
	switch refusal.Of(err).Code {
	case refusal.StepUpRequired:
		*p.token = p.stepUp("", uuid.Nil)
		return n.send(p, write)
	case refusal.Invalid, refusal.IllegalTransition, refusal.NotFound, refusal.Forbidden:
		return false
	}
	must(n.firm.t, err)
	return true
}

// drafts make a record of each kind that people write. A firm and a profile are only edited.
var drafts = map[*record.Kind]string{
	record.ARs:           `{"legalName":"Example $N Ltd","type":"AR"}`,
	record.Breaches:      `{"arId":"$AR","title":"Slip $N","category":"conduct","severity":"material","customerImpact":"none","awareAt":"$NOW"}`,
	record.Reviews:       `{"arId":"$AR","caseRef":"C-$N","rubricId":"$RUBRIC"}`,
	record.MIReturns:     `{"arId":"$AR","year":$YEAR,"quarter":1,"newBusinessCount":$N}`,
	record.AnnualReviews: `{"arId":"$AR","cycleYear":$YEAR,"solvency":"Accounts of £$N seen."}`,
	record.ConductEvents: `{"arId":"$AR","type":"complaint","occurredAt":"$NOW","detail":"Complaint $N"}`,
	record.LedgerEntries: `{"arId":"$AR","txId":"T-$N","kind":"commission","pence":$N,"date":"$YEAR-06-01"}`,
	record.CalendarItems: `{"title":"Filing $N","duty":"other","deadline":"2040-06-01"}`,
	record.Risks:         `{"title":"Risk $N","likelihood":2,"impact":3}`,
	record.Controls:      `{"title":"Control $N"}`,
	record.Rubrics:       `{"name":"Rubric $N","items":[{"item":"1","question":"Was the advice suitable?"}]}`,
	record.SMFHolders:    `{"userId":"$USER","function":"SMF16"}`,
	record.Users:         `{"name":"Example Newcomer $N","email":"newcomer$N@example.com"}`,
	record.Profiles:      "", record.Firms: "",
}

// compose fills in an action. It leaves the accounts in use alone, and erases nothing, which would change the past.
func (n *network) compose(action *record.Action, base record.Record) (write review.Write, possible bool) {
	kind, number := action.Kind(), fmt.Sprint(1+n.IntN(1e6))
	draft := []byte(strings.NewReplacer("$NOW", n.firm.server.Now().Format(time.RFC3339), "$N", number, "$AR", n.ar.String(), "$YEAR", fmt.Sprint(2015+n.IntN(10)),
		"$USER", n.firm.Officer.ID.String(), "$RUBRIC", n.anyRubric()).Replace(drafts[kind]))
	switch {
	case base == nil && len(draft) == 0:
		return write, false
	case action.Verb == record.Invite:
		return review.NewWrite(func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
			return c.Invite(ctx, by, api.Invitation{User: []byte(`{"role":"principal-compliance-officer"}`), Profile: draft})
		}), true
	case action.Verb == record.Import:
		return review.Import(kind, api.Import{Source: "history.csv", Records: []jsontext.Value{draft}}), true
	case action.Verb == record.Attach:
		return review.NewWrite(func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
			return c.Attach(ctx, by, base, number+".txt", strings.NewReader(number))
		}), true
	case action.Indirect || action.Verb == record.Erase:
		return write, false
	case base == nil:
		return review.Act(action, nil, draft), true
	case kind == record.Users && base.Base().Status == record.Active || base.Base().ID == n.ar && action.To != "" && action.To != record.Active:
		return write, false
	}
	edited := record.Clone(base)
	for _, value := range record.Values(edited) {
		if action.CanSet(value.Field) && value.Type == record.LongText || action.CanSet(value.Field) && value.Name == "jobTitle" {
			must(n.firm.t, value.Set("Zażółć “"+number+"”"))
		}
	}
	if review, ok := edited.(*record.Review); ok {
		for i := range review.Findings {
			review.Findings[i].Outcome = record.Pass
		}
	}
	return review.Act(action, base, action.Patch(base, edited, record.Facts{Reason: "Reason " + number, Activity: "introducing"})), true
}

func (n *network) anyRubric() string {
	if rubrics := n.list(record.Rubrics); len(rubrics) > 0 {
		return pick(n, rubrics).Base().ID.String()
	}
	return ""
}

package record

import (
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// An AnnualReview is the principal's review of an AR for one calendar year. Its
// packet is gathered afresh at each edit, and frozen when it goes for sign-off.
type AnnualReview struct {
	Meta
	CycleYear    int    `json:"cycleYear" minimum:"2000" maximum:"2199" aka:"year,review year,cycle"`
	Solvency     string `json:"solvency,omitzero" maxLength:"10000"`
	Fitness      string `json:"fitnessAndPropriety,omitzero" maxLength:"10000"`
	Competence   string `json:"competence,omitzero" maxLength:"10000"`
	Controls     string `json:"controlsAndResources,omitzero" label:"Our controls and resources" maxLength:"10000"`
	ConsumerDuty string `json:"consumerDuty,omitzero" label:"Consumer Duty" maxLength:"10000"`

	Conclusion Conclusion `json:"conclusion,omitzero" enum:"continue,restrict,terminate" doc:"What is to become of the appointment." aka:"review conclusion" claim:"fact" planned:"draft" since:"2"`

	RejectionReason string `json:"rejectionReason,omitzero" maxLength:"2000"`
	SignedOffAt     Time   `json:"signedOffAt,omitzero" label:"Signed off" readOnly:"true" past:"true" aka:"signed off on,date signed off,sign-off,sign-off date,signed,date signed,approved,approved on,date approved,annual review date,last annual review"`
	DirectorName    string `json:"directorName,omitzero" label:"Director" readOnly:"true" aka:"by,by whom,signed off by,signed by,approved by,approver,signatory"`
	FirmFRN         string `json:"firmFrn,omitzero" label:"Principal's FRN" readOnly:"true"`
	SignOffNotes    string `json:"signOffNotes,omitzero" label:"Sign-off notes" maxLength:"10000" doc:"Kept word for word."`

	RiskLine []RiskPoint  `json:"riskLine,omitempty" readOnly:"true"`
	Breaches []PacketLine `json:"breaches,omitempty" readOnly:"true"`
	Reviews  []PacketLine `json:"reviews,omitempty" label:"File reviews" readOnly:"true"`
	Returns  []PacketLine `json:"returns,omitempty" label:"MI returns" readOnly:"true"`
}

// A PacketLine is another record as it stood when the packet was gathered.
type PacketLine struct {
	ID      uuid.UUID `json:"id"`
	On      day.Date  `json:"on" label:"Date"`
	Summary string    `json:"summary"`
}

// A RiskPoint is an AR's risk score from a day on.
type RiskPoint struct {
	On    day.Date `json:"on" label:"From"`
	Score int      `json:"score"`
}

// The further states of an annual review, which begins as a [Draft].
const (
	InReview  Status = "in-review"
	SignedOff Status = "signed-off"
	Rejected  Status = "rejected"
)

const annualSections = "solvency fitnessAndPropriety competence controlsAndResources consumerDuty"

// AnnualReviews are the yearly reviews of each AR.
var AnnualReviews = declare[AnnualReview](Kind{
	Name: "annual-review", Route: "annual-reviews", Label: "Annual review", Plural: "Annual reviews", OfAR: true,
	Group: NetworkGroup, Readers: everyone, Grantees: officer,
	Statuses: in(Draft, InReview, SignedOff, Rejected),
	Columns:  names("arId cycleYear status signedOffAt"),
	Outline:  names("conclusion"),
	Final:    finalIn(SignedOff), Identity: typed((*AnnualReview).identity),
	Sequels: mayNeedAction,
	abridge: do(abridgePacket),
	Actions: []Action{
		{Verb: Create, Label: "New annual review", Done: "Drafted", By: officer, Makes: true, To: Draft,
			Sets: names("arId cycleYear conclusion", annualSections), Do: do(gather)},
		importableSince(SecondEdition, "signedOffAt directorName firmFrn", "", do(importAnnualReview)),
		{Verb: Update, Label: "Edit", Done: "Edited", By: officer, From: in(Draft), Sets: names(annualSections, "conclusion"),
			Do: do(gather)},
		attachable(officer, Draft),
		{Verb: "submit", Label: "Send for sign-off", Done: "Sent for sign-off", By: officer, From: in(Draft),
			To: InReview, Do: do(gather)},
		{Verb: "reject", Label: "Reject", Done: "Rejected", By: admin, From: in(InReview), To: Rejected,
			Sets: names("rejectionReason"), Needs: names("rejectionReason")},
		{Verb: "redraft", Label: "Redraft", Done: "Back to draft", By: officer, From: in(Rejected), To: Draft, Do: do(gather)},
		{Verb: "sign-off", Label: "Sign off", Done: "Signed off", By: admin, From: in(InReview), To: SignedOff, Terminal: true,
			Sets: names("conclusion signOffNotes"), Do: do(signOff)},
	},
})

// Title implements [Record].
func (a *AnnualReview) Title() string { return fmt.Sprintf("Annual review %d", a.CycleYear) }

// Sections returns the five sections that a review should fill in.
func (a *AnnualReview) Sections() []Value {
	var sections []Value
	for _, name := range names(annualSections) {
		sections = append(sections, KindOf(a).Field(name).Of(a))
	}
	return sections
}

func signOff(a *AnnualReview, c *Change) error {
	firm, err := c.firm()
	if err == nil {
		a.SignedOffAt, a.DirectorName, a.FirmFRN = At(c.Now), c.Actor.Name, firm.FRN
	}
	return err
}

func gather(a *AnnualReview, c *Change) error {
	if a.CycleYear > c.today().Year() {
		return refusal.Field("cycleYear", "%d has not begun.", a.CycleYear)
	}
	return a.Gather(c.Records)
}

// Gather fills in the packet from the AR's records as they stand.
func (a *AnnualReview) Gather(records Source) error {
	breaches, err1 := List[*Breach](records, a.ARID)
	reviews, err2 := List[*Review](records, a.ARID)
	returns, err3 := List[*MIReturn](records, a.ARID)
	scores, err4 := List[*RiskScore](records, a.ARID)

	a.Breaches, a.Reviews, a.Returns, a.RiskLine = nil, nil, nil, nil
	add := func(lines *[]PacketLine, r Record, on day.Date, summary string) {
		if on != "" && on.Year() == a.CycleYear {
			*lines = append(*lines, PacketLine{r.Base().ID, on, summary + " · " + uncapitalise(StatusLabel(r))})
		}
	}
	// The AR can read the packet.
	for _, b := range slices.DeleteFunc(breaches, func(b *Breach) bool { return IsConfidential(b) }) {
		add(&a.Breaches, b, b.AwareAt.Date(), fmt.Sprintf("%s · %s", b.Heading, b.Severity))
	}
	for _, r := range reviews {
		score := "no score"
		if r.Score != nil {
			score = fmt.Sprintf("scored %d", *r.Score)
		}
		add(&a.Reviews, r, r.CompletedAt.Date(), r.Title()+" · "+score)
	}
	for _, m := range Standing(returns) {
		add(&a.Returns, m, m.Period().Last(), fmt.Sprintf("%s · %s from %d cases · complaints %d", m.Period(),
			m.NewBusinessPence, m.NewBusinessCount, m.ComplaintsReceived))
	}
	a.RiskLine = riskLine(scores, a.CycleYear)
	return errors.Join(err1, err2, err3, err4)
}

// riskLine gives the score carried into the year, then the last of each day in it.
func riskLine(scores []*RiskScore, year int) (line []RiskPoint) {
	for _, s := range scores {
		point := RiskPoint{max(s.CreatedAt.Date(), day.New(year, 1, 1)), s.Score}
		switch last := len(line) - 1; {
		case point.On.Year() > year:
		case last >= 0 && line[last].On == point.On:
			line[last] = point
		default:
			line = append(line, point)
		}
	}
	return line
}

package record

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// A Review is a check of one of an AR's customer files against a rubric.
type Review struct {
	Meta
	CaseRef          string       `json:"caseRef" label:"Case reference" maxLength:"60" doc:"The file's reference, never a customer's name." aka:"case,case no,case number,case id,file,file ref,file reference,file no"`
	Adviser          string       `json:"adviser,omitzero" doc:"Initials or a code will do. A name here can never be erased." aka:"advisor,adviser name,advisor name" since:"2"`
	AdvisedOn        day.Date     `json:"advisedOn,omitzero" label:"Date of advice" past:"true" aka:"advice date,advised on" since:"2"`
	OwnerID          uuid.UUID    `json:"ownerId,omitzero" label:"Reviewer" ref:"user" since:"2"`
	Follows          uuid.UUID    `json:"follows,omitzero" label:"A second look after" ref:"review" since:"2"`
	RubricID         uuid.UUID    `json:"rubricId" label:"Rubric" ref:"rubric"`
	RubricVersion    int          `json:"rubricVersion" readOnly:"true"`
	DueOn            day.Date     `json:"dueOn,omitzero" doc:"In 30 days, if left out."`
	Score            *int64       `json:"score" readOnly:"true" maximum:"100" aka:"review score,file score,overall score,mark"`
	Outcome          Outcome      `json:"outcome,omitzero" enum:"pass,advisory,fail" readOnly:"true" doc:"The verdict of an imported review, which has no findings." aka:"result,grade,verdict,review outcome,review result" since:"2"`
	CriticalFail     bool         `json:"criticalFail,omitzero" label:"Failed a critical item" readOnly:"true" since:"2"`
	CompletedAt      Time         `json:"completedAt,omitzero" label:"Completed" readOnly:"true" past:"true" aka:"completed on,date completed,completion date,reviewed,reviewed on,date reviewed,review date,date of review,date checked,date"`
	ChallengeNote    string       `json:"challengeNote,omitzero" label:"Challenge" maxLength:"10000"`
	ChallengedAt     Time         `json:"challengedAt,omitzero" label:"Challenged" readOnly:"true"`
	ChallengeOutcome string       `json:"challengeOutcome,omitzero" label:"After the challenge, findings are" enum:"upheld,amended,withdrawn"`
	Notes            string       `json:"notes,omitzero" maxLength:"10000" aka:"comments,comment,remarks"`
	Findings         []Finding    `json:"findings,omitempty" maxItems:"100"`
	Earlier          []Completion `json:"earlier,omitempty" label:"Earlier completions" readOnly:"true"`
}

// A Finding is the answer to one item of the rubric.
type Finding struct {
	Item        string  `json:"item" label:"Ref" maxLength:"12"`
	Question    string  `json:"question,omitzero" maxLength:"500" readOnly:"true"`
	Basis       string  `json:"basis,omitzero" readOnly:"true"`
	Critical    bool    `json:"critical,omitzero" readOnly:"true" since:"2"`
	Outcome     Outcome `json:"outcome,omitzero" enum:"pass,advisory,fail,n/a"`
	Evidence    string  `json:"evidence,omitzero" maxLength:"1000"`
	Remediation string  `json:"remediation,omitzero" maxLength:"1000"`
}

// Outcome is how a file fared on one item.
type Outcome string

// The outcomes.
const (
	Pass          Outcome = "pass"
	Advisory      Outcome = "advisory"
	Fail          Outcome = "fail"
	NotApplicable Outcome = "n/a"
)

// A Completion is a review as it stood when it was challenged.
type Completion struct {
	CompletedAt   Time      `json:"completedAt" label:"Completed"`
	Score         *int64    `json:"score" maximum:"100"`
	Notes         string    `json:"notes,omitzero" maxLength:"10000"`
	ChallengeNote string    `json:"challengeNote" label:"Challenge" maxLength:"10000"`
	Findings      []Finding `json:"findings"`
}

// The states of a review.
const (
	Scheduled        Status = "scheduled"
	InProgress       Status = "in-progress"
	AwaitingEvidence Status = "awaiting-evidence"
	Complete         Status = "complete"
	Challenged       Status = "challenged"
)

// PassMark is the lowest score that passes, and ChallengeBusinessDays how long an AR has to challenge.
const (
	PassMark              = 65
	ChallengeBusinessDays = 10
)

const reviewFields = "caseRef adviser advisedOn ownerId dueOn notes"

// Reviews are the file reviews.
var Reviews = declare[Review](Kind{
	Name: "review", Route: "reviews", Label: "File review", Plural: "File reviews", OfAR: true,
	Group: NetworkGroup, Readers: everyone, Grantees: officer,
	Statuses: in(Scheduled, InProgress, AwaitingEvidence, Complete, Challenged, Cancelled),
	Columns:  names("caseRef arId status score"),
	Outline:  names("dueOn completedAt outcome criticalFail challengedAt earlier ownerId follows imported"),
	Final:    finalIn(Complete, Cancelled), Identity: typed((*Review).identity),
	Due: due((*Review).due), Tasks: tasks((*Review).tasks), Sequels: sequels((*Review).sequels),
	DueFrom: names("status"),
	abridge: do(abridgeReview),
	Actions: []Action{
		{Verb: Create, Label: "New file review", Done: "Scheduled", By: officer, Makes: true, To: Scheduled,
			Sets: names("arId rubricId follows", reviewFields), Do: do(schedule)},
		importableSince(SecondEdition, "score outcome criticalFail completedAt", "rubricId findings ownerId follows",
			do(importReview)),
		{Verb: "start", Label: "Start", Done: "Started", By: officer, From: in(Scheduled), To: InProgress},
		{Verb: Update, Label: "Score", Done: "Scored", By: officer, From: in(InProgress, AwaitingEvidence),
			Sets: names(reviewFields, "findings"), Do: do(keepQuestions)},
		{Verb: Update, Label: "Edit", Done: "Edited", By: officer, From: in(Scheduled),
			Sets: names(reviewFields), Do: checkOwner},
		{Verb: "await-evidence", Label: "Await evidence", Done: "Evidence requested", By: officer, From: in(InProgress),
			To: AwaitingEvidence, Takes: names("reason")},
		{Verb: "resume", Label: "Resume", Done: "Resumed", By: officer, From: in(AwaitingEvidence), To: InProgress},
		attachable(officer, Scheduled, InProgress, AwaitingEvidence),
		{Verb: "complete", Label: "Complete", Done: "Completed", By: officer, From: in(InProgress), To: Complete,
			Terminal: true,
			Sets:     names("challengeOutcome notes"), Do: do(complete)},
		{Verb: "challenge", Label: "Challenge", Done: "Challenged", By: arUser, From: in(Complete), To: Challenged,
			Sets: names("challengeNote"), Needs: names("challengeNote"), Unless: unless(notChallengeable), Do: do(challenge)},
		{Verb: "reopen", Label: "Reopen", Done: "Reopened", By: officer, From: in(Challenged), To: InProgress, Do: do(reopen)},
		{Verb: "cancel", Label: "Cancel the review", Done: "Cancelled", By: officer, Since: SecondEdition,
			From: in(Scheduled, InProgress, AwaitingEvidence), To: Cancelled,
			Takes: names("reason"), Needs: names("reason"), Unless: unless(wasCompleted)},
	},
})

// Title implements [Record].
func (r *Review) Title() string { return "Case " + r.CaseRef }

// Failed reports whether the review has a score under the pass mark, failed a critical
// item, or was imported as a fail.
func (r *Review) Failed() bool {
	return r.CriticalFail || r.Outcome == Fail || r.Score != nil && *r.Score < PassMark
}

// FailsCritically reports whether any critical item fails, which fails the file whatever its score.
func FailsCritically(findings []Finding) bool {
	return slices.ContainsFunc(findings, func(f Finding) bool { return f.Critical && f.Outcome == Fail })
}

func (r *Review) due(Books) Deadline {
	switch {
	case r.Status == Challenged && !r.ChallengedAt.IsZero():
		return Deadline{"Reopen after the challenge", r.ChallengedAt.Date().AddBusinessDays(ChallengeBusinessDays)}
	case r.Status != Complete && r.Status != Cancelled && len(r.Earlier) == 0:
		return Deadline{"Complete the review", r.DueOn}
	}
	return Deadline{}
}

// ChallengeBy returns the last day on which the AR may challenge a completed review.
func (r *Review) ChallengeBy() day.Date {
	return r.CompletedAt.Date().AddBusinessDays(ChallengeBusinessDays)
}

// ScoreOf returns the score of the findings answered so far, or nil if none applies.
// An advisory is worth 70% of a pass, and halves round up.
func ScoreOf(findings []Finding) *int64 {
	worth := map[Outcome]int64{Pass: 100, Advisory: 70, Fail: 0}
	var total, applicable int64
	for _, f := range findings {
		if points, applies := worth[f.Outcome]; applies {
			total, applicable = total+points, applicable+1
		}
	}
	if applicable == 0 {
		return nil
	}
	return new((2*total + applicable) / (2 * applicable))
}

func schedule(r *Review, c *Change) error {
	rubric, err := Get[*Rubric](c.Records, r.RubricID)
	if err != nil {
		return err
	}
	if rubric.Status == Retired {
		return refusal.Field("rubricId", "The rubric “%s” is retired.", rubric.Name)
	}
	if err := cmp.Or(checkOwner(r, c), checkFollows(r, c)); err != nil {
		return err
	}
	orElse(&r.DueOn, c.today().AddDays(30))
	r.RubricVersion = rubric.Version
	for _, item := range rubric.Items {
		r.Findings = append(r.Findings, Finding{Item: item.Item, Question: item.Question, Basis: item.Basis,
			Critical: item.Critical})
	}
	return nil
}

// keepQuestions takes only the answers from what was sent. An item left out stays as it was.
func keepQuestions(r *Review, c *Change) error {
	sent := r.Findings
	r.Findings = slices.Clone(c.Before.(*Review).Findings)
	for _, answer := range sent {
		i := slices.IndexFunc(r.Findings, func(f Finding) bool { return f.Item == answer.Item })
		if i < 0 {
			return refusal.Field("findings", "This review's rubric has no item %q.", answer.Item)
		}
		asked := r.Findings[i]
		answer.Question, answer.Basis, answer.Critical = asked.Question, asked.Basis, asked.Critical
		r.Findings[i] = answer
	}
	return checkOwner(r, c)
}

func complete(r *Review, c *Change) error {
	var unanswered []string
	for _, f := range r.Findings {
		if f.Outcome == "" {
			unanswered = append(unanswered, f.Item)
		}
	}
	switch reopened := len(r.Earlier) > 0; {
	case unanswered != nil:
		return refusal.Field("findings", "Every item needs an answer first. Still open: %s.", strings.Join(unanswered, ", "))
	case reopened && r.ChallengeOutcome == "":
		return refusal.Field("challengeOutcome", "Say whether the challenged findings are upheld, amended or withdrawn.")
	case !reopened && r.ChallengeOutcome != "":
		return refusal.Field("challengeOutcome", "This review has not been challenged.")
	}
	r.Score, r.CriticalFail, r.CompletedAt = ScoreOf(r.Findings), FailsCritically(r.Findings), At(c.Now)
	return nil
}

func challengeClosed(r *Review, now time.Time) string {
	if day.Of(now) > r.ChallengeBy() {
		return "The 10 business days for a challenge ended on " + r.ChallengeBy().Long() + "."
	}
	return ""
}

func challenge(r *Review, c *Change) error {
	r.ChallengedAt = At(c.Now)
	return nil
}

func reopen(r *Review, _ *Change) error {
	r.Earlier = append(r.Earlier, Completion{r.CompletedAt, r.Score, r.Notes, r.ChallengeNote, slices.Clone(r.Findings)})
	r.CompletedAt, r.Score, r.CriticalFail, r.ChallengeOutcome = Time{}, nil, false, ""
	return nil
}
